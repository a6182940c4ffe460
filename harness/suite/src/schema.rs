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
    use crate::values::{Control, Given};
    use crate::{Exit, Mode};

    /// Gives a type that is read by a visitor the schema of what that accepts.
    macro_rules! written_as {
        ($type:ty, $name:literal, |$generator:pat_param| $schema:tt) => {
            impl JsonSchema for $type {
                fn schema_name() -> std::borrow::Cow<'static, str> {
                    $name.into()
                }

                fn json_schema($generator: &mut schemars::SchemaGenerator) -> Schema {
                    schemars::json_schema!($schema)
                }
            }
        };
    }

    fn table_of(key: &str, description: &str) -> Value {
        let properties = json!({key: {"description": description, "type": "string"}});
        json!({"type": "object", "properties": properties, "required": [key], "additionalProperties": false})
    }

    written_as!(Given, "Content", |_| {"anyOf": [
        {"type": "string"},
        table_of("file", "A file, from the case file's folder, that is read as bytes."),
        table_of("base64", "Any bytes."),
    ]});
    written_as!(Control, "Control", |generator| {"anyOf": [
        generator.subschema_for::<Given>(),
        {"type": "object", "additionalProperties": generator.subschema_for::<Given>()},
    ]});
    written_as!(Exit, "Exit", |_| {"anyOf": [
        {"type": "integer"},
        {"type": "array", "items": {"type": "integer"}, "minItems": 1},
        {"enum": ["nonzero", "either"]},
    ]});
    written_as!(Mode, "Mode", |_| {"type": "string", "examples": Mode::STANDARD});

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
        for (alias, key) in [("expected_stdout", "stdout"), ("controls", "control")] {
            schema["properties"][alias] = schema["properties"][key].clone();
            schema["properties"][alias]["description"] = format!("Another name for `{key}`.").into();
        }
        check("case", CASE, &schema);
    }

    /// A `[[tests]]` table has its own keys and those of a case, and an override those of a case and a glob.
    fn add_tests(config: &mut Value) {
        let mut own = generate::<crate::readers::table::Options>("");
        let mut case = generate::<crate::keys::Keys>("");
        for schema in [&mut own, &mut case] {
            let mut definitions = schema["definitions"].as_object().unwrap().clone();
            definitions.remove("Keys");
            config["definitions"].as_object_mut().unwrap().extend(definitions);
        }
        let mut keys = case["properties"].as_object().unwrap().clone();
        keys.retain(|key, _| !["source", "sources", "name", "case"].contains(&key.as_str()));
        for key in ["args", "exit"] {
            keys[key] = json!({"anyOf": [keys[key], table_of("file", "For `files`: the sibling that holds it.")]});
        }
        let list_of = |properties, required: &str| {
            let table = json!({"type": "object", "properties": properties, "required": [required], "additionalProperties": false});
            json!({"type": "array", "items": table})
        };
        let mut of_override = keys.clone();
        of_override.insert("glob".into(), own["properties"]["include"].clone());
        of_override["glob"]["description"] = "The programs that it holds for.".into();
        keys.extend(own["properties"].as_object().unwrap().clone());
        keys.insert("override".into(), list_of(of_override, "glob"));
        config["properties"]["tests"] = list_of(keys, "reader");
        config["properties"]["tests"]["description"] = "Folders of tests in other formats.".into();
    }

    #[test]
    fn the_config_schema_follows_the_type() {
        let mut schema = generate::<crate::config::Config>("Facit configuration");
        schema["description"] = "The settings of a project. Its paths start from the file's own folder.".into();
        add_tests(&mut schema);
        check("config", CONFIG, &schema);
    }
}
