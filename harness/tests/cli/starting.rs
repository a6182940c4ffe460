//! `harness init` and `harness schema`.

use serde_json::Value;

use crate::support::Project;

#[test]
fn what_init_writes_passes_at_once() {
    let project = Project::new();
    project.run(&["init"]).exits(0);
    assert_eq!(project.json(&[]).exits(0).statuses(), ["pass"; 3]);
}

#[test]
fn init_overwrites_nothing() {
    let project = Project::new();
    project.write("course/tests/first.toml", "mine").run(&["init", "course"]).exits(2).stderr_has("first.toml");
    assert_eq!(project.read("course/tests/first.toml"), "mine");
    assert!(!project.path("course/harness.toml").exists());
}

#[test]
fn each_file_points_an_editor_to_a_schema_that_has_its_keys() {
    let project = Project::new();
    project.run(&["init"]).exits(0);
    for (folder, name, kind) in [(".", "harness.toml", "config"), ("tests", "first.toml", "case")] {
        let text = project.read(&format!("{folder}/{name}"));
        let schema =
            project.read(&format!("{folder}/{}", text.lines().next().unwrap().strip_prefix("#:schema ").unwrap()));
        assert_eq!(project.run(&["schema", kind]).stdout, schema);
        let (schema, keys): (Value, Value) = (serde_json::from_str(&schema).unwrap(), toml::from_str(&text).unwrap());
        assert!(keys.as_object().unwrap().keys().all(|key| schema["properties"][key]["description"].is_string()));
    }
}
