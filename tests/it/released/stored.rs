//! The stored files, which a test can have only by naming them.

use std::collections::BTreeSet;

use crate::support::{Folder, project};

const FOLDER: &str = "fixtures/released";

/// A scratch folder with a copy of each of these files.
pub fn stored(names: &[&str]) -> Folder {
    let folder = Folder::with(&[]);
    for name in names {
        folder.write(name, std::fs::read(project(FOLDER).join(name)).unwrap());
    }
    folder
}

fn names_in(folder: &str) -> BTreeSet<String> {
    let entries = std::fs::read_dir(project(folder)).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn every_stored_file_is_used_by_a_test() {
    let mut used = BTreeSet::from(["README.md".to_owned()]);
    for file in names_in("tests/it/released").iter().filter(|file| *file != "stored.rs") {
        let code = std::fs::read_to_string(project("tests/it/released").join(file)).unwrap();
        for call in code.split("stored(&[").skip(1) {
            let (names, _) = call.split_once(']').unwrap();
            used.extend(names.split('"').skip(1).step_by(2).map(String::from));
        }
    }
    assert_eq!(names_in(FOLDER), used);
}
