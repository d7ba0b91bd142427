//! The JSON that other programs read. It may gain keys, but each released key keeps its value.

use serde_json::{Value, json};

use super::stored::stored;
use crate::support::Folder;

/// The path of the first value of `released` that `today` lacks or has changed.
fn first_loss(released: &Value, today: &Value) -> Option<String> {
    let within = |key: &dyn ToString, old: &Value, new: Option<&Value>| {
        let rest = new.map_or(Some(String::new()), |new| first_loss(old, new))?;
        Some(format!("/{}{rest}", key.to_string()))
    };
    match (released, today) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter().find_map(|(key, value)| within(key, value, new.get(key)))
        }
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            old.iter().enumerate().find_map(|(at, value)| within(&at, value, new.get(at)))
        }
        _ => (released != today).then(String::new),
    }
}

/// Asserts that `today` has all that the stored file has. Either may have several objects in a row.
#[track_caller]
fn assert_keeps(folder: &Folder, released: &str, today: &str) -> Value {
    let parse = |text: &str| -> Value {
        serde_json::Deserializer::from_str(text).into_iter::<Value>().map(Result::unwrap).collect()
    };
    let now = parse(today);
    assert_eq!(first_loss(&parse(&folder.text(released)), &now), None, "{released}:\n{today}");
    assert_eq!(now[0]["version"], 1);
    now[0].clone()
}

#[test]
fn a_lost_or_changed_value_is_noticed_and_a_new_key_is_not() {
    let released = json!({"a": [{"b": null}]});
    let loss = |today| first_loss(&released, &today);
    assert_eq!(loss(json!({"a": [{"b": null, "c": 1}], "d": 2})), None);
    assert_eq!(loss(json!({"a": [{"b": 0}]})).unwrap(), "/a/0/b");
    assert_eq!(loss(json!({"a": [{}]})).unwrap(), "/a/0/b");
    assert_eq!(loss(json!({"a": []})).unwrap(), "/a");
}

#[test]
fn the_report_of_a_program_that_returns() {
    let folder = stored(&["greet.asm", "greet-report.json"]);
    folder.usrc("run greet.asm --report today.json").ok();
    let report = assert_keeps(&folder, "greet-report.json", &folder.text("today.json"));
    assert_eq!(report["stop"], "returned");
    assert_eq!(report["registers"]["hl"], 0x1234);
}

#[test]
fn the_report_and_the_profile_of_a_program_that_waits() {
    let folder = stored(&["picture.asm", "picture-report.json", "picture-profile.json"]);
    folder.usrc("run picture.asm --frames 3 --report report.json --profile profile.json").ok();
    let report = assert_keeps(&folder, "picture-report.json", &folder.text("report.json"));
    assert_eq!(report["frames"], 3);
    let profile = assert_keeps(&folder, "picture-profile.json", &folder.text("profile.json"));
    assert_eq!(profile["worst_frame"]["budget"], 69_888);
}

#[test]
fn messages() {
    let folder = stored(&["faulty.asm", "faulty.jsonl"]);
    let outcome = folder.usrc("build faulty.asm -o out.bin --message-format json").fails(1, &[]);
    let first = assert_keeps(&folder, "faulty.jsonl", &outcome.stderr);
    assert_eq!([&first["span"]["line"], &first["related"][0]["line"]], [3, 5]);
}

#[test]
fn maps() {
    let folder = stored(&["greet.asm", "greet.json", "banked.asm", "banked.json"]);
    for name in ["greet", "banked"] {
        folder.usrc(&format!("build {name}.asm -o out.z80 --map today.json")).ok();
        let map = assert_keeps(&folder, &format!("{name}.json"), &folder.text("today.json"));
        assert_eq!(map["entry"], 0x8000);
    }
}

/// Better code moves and resizes a dictionary's words, so those values are free to change.
#[test]
fn the_map_of_a_dictionary() {
    let folder = stored(&["words.fs", "words.json"]);
    folder.usrc("build words.fs -o out.bin --map today.json").ok();
    let [mut released, today] = ["words.json", "today.json"].map(|name| {
        let map: Value = serde_json::from_str(&folder.text(name)).unwrap();
        let cube = map["symbols"].as_array().unwrap().iter().find(|word| word["name"] == "cube");
        json!({"dictionary": map["dictionary"], "entry": map["entry"], "cube": cube.unwrap()})
    });
    for free in ["/dictionary/here", "/dictionary/last", "/cube/value", "/cube/size"] {
        *released.pointer_mut(free).unwrap() =
            today.pointer(free).unwrap().as_u64().unwrap().into();
    }
    assert_eq!(first_loss(&released, &today), None, "{today}");
    assert_eq!(today["dictionary"]["start"], 33_001);
}
