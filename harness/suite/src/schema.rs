//! The JSON Schemas of case files and `harness.toml`. The test below generates them from the types that read those
//! files, so the program need not carry the generator.

pub const CASE: &str = include_str!("../schemas/case.schema.json");
pub const CONFIG: &str = include_str!("../schemas/config.schema.json");

#[cfg(test)]
mod tests {
    use schemars::generate::SchemaSettings;
    use schemars::transform::RecursiveTransform;
    use schemars::{JsonSchema, Schema};
    use serde_json::{Value, json};

    use super::*;

    /// Draft 7 is the newest that TOML editors read.
    fn generate<T: JsonSchema>(title: &str) -> Value {
        let settings = SchemaSettings::draft07().with_transform(RecursiveTransform(without_null));
        let mut schema = settings.into_generator().into_root_schema_for::<T>().to_value();
        schema["title"] = title.into();
        schema
    }

    /// TOML has no null: an optional key is left out.
    fn without_null(schema: &mut Schema) {
        if let Some(Value::Array(types)) = schema.get("type") {
            schema.insert("type".into(), types[0].clone());
        }
        if let Some(Value::Array(choices)) = schema.get_mut("anyOf") {
            choices.retain(|choice| *choice != json!({"type": "null"}));
        }
        if schema.get("default") == Some(&Value::Null) {
            schema.remove("default");
        }
    }

    fn check(name: &str, saved: &str, generated: &Value) {
        if std::env::var_os("UPDATE_SCHEMAS").is_some() {
            let path = format!("{}/schemas/{name}.schema.json", env!("CARGO_MANIFEST_DIR"));
            return std::fs::write(path, format!("{generated:#}\n")).unwrap();
        }
        let saved: Value = serde_json::from_str(saved).unwrap();
        assert!(saved == *generated, "the {name} schema is stale; run this test with UPDATE_SCHEMAS=1");
    }

    #[test]
    fn the_case_schema_follows_the_type() {
        let mut schema = generate::<crate::keys::Keys>("Facit case file");
        // schemars leaves serde's aliases out.
        schema["properties"]["expected_stdout"] =
            json!({"description": "Another name for `stdout`.", "type": "string"});
        check("case", CASE, &schema);
    }

    #[test]
    fn the_config_schema_follows_the_type() {
        let mut schema = generate::<crate::config::Config>("Facit configuration");
        schema["description"] = "The settings of a project. Its paths start from the file's own folder.".into();
        check("config", CONFIG, &schema);
    }
}
