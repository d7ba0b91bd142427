//! What the page and usrc say to each other. `web/page/link.js` is the other end.

use serde::{Deserialize, Serialize};
use serde_json::json;

use crate::play::{Motion, Sight, Status, Update};

/// The first byte of a binary message.
const PICTURE: u8 = 0;
const SOUND: u8 = 1;
const TEXT: u8 = 2;
const FILE: u8 = 3;

#[derive(Debug, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum Request {
    /// All the keys that are down, by their names in a key script.
    Keys {
        down: Vec<String>,
    },
    Text {
        text: String,
    },
    Pause {
        on: bool,
    },
    Step,
    Fast {
        on: bool,
    },
    Rewind {
        on: bool,
    },
    Reset,
    /// Whether a new build gets the keys so far.
    Replay {
        on: bool,
    },
    Screenshot,
    Snapshot,
    Script,
    Check {
        name: String,
    },
}

/// What the page shows round the picture.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Facts {
    pub name: String,
    pub machine: String,
    pub frame_length: u64,
    pub has_screen: bool,
    pub has_project: bool,
    pub replays: bool,
    /// How many programs have been started.
    pub builds: u32,
    /// What the last build said, and whether it has failed.
    pub build_report: String,
    pub is_broken: bool,
    /// What has been said of the program as it ran.
    pub run_report: String,
}

/// Of each of these, only the newest message matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Topic {
    Facts,
    Sight,
    Status,
}

/// Its clones share their bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Message {
    pub(super) topic: Option<Topic>,
    pub(super) body: tungstenite::Message,
}

impl Message {
    pub fn facts(facts: &Facts) -> Self {
        Self::json(Some(Topic::Facts), json!({ "type": "facts", "facts": facts }))
    }

    pub fn notice(text: &str, is_error: bool) -> Self {
        Self::json(None, json!({ "type": "notice", "text": text, "isError": is_error }))
    }

    /// One for the browser to save.
    pub fn file(name: &str, contents: &[u8]) -> Self {
        Self::binary(None, &[&[FILE], name.as_bytes(), &[0], contents])
    }

    fn json(topic: Option<Topic>, value: serde_json::Value) -> Self {
        Self { topic, body: tungstenite::Message::text(value.to_string()) }
    }

    fn binary(topic: Option<Topic>, parts: &[&[u8]]) -> Self {
        Self { topic, body: tungstenite::Message::binary(parts.concat()) }
    }
}

impl From<Update> for Message {
    fn from(update: Update) -> Self {
        match update {
            Update::Sight(Sight::Picture(runs)) => {
                Self::binary(Some(Topic::Sight), &[&[PICTURE], &runs])
            }
            Update::Sight(Sight::Text { tail, start }) => {
                Self::binary(Some(Topic::Sight), &[&[TEXT], &start.to_le_bytes(), tail.as_bytes()])
            }
            Update::Sound(samples) => {
                let bytes: Vec<u8> = samples.into_iter().flat_map(i16::to_le_bytes).collect();
                Self::binary(None, &[&[SOUND], &bytes])
            }
            Update::Status(Status { motion, frame, busy }) => {
                let status = json!({ "motion": name_of(motion), "frame": frame, "busy": busy });
                Self::json(Some(Topic::Status), json!({ "type": "status", "status": status }))
            }
        }
    }
}

fn name_of(motion: Motion) -> &'static str {
    match motion {
        Motion::Playing => "playing",
        Motion::Paused => "paused",
        Motion::Fast => "fast",
        Motion::Rewinding => "rewinding",
        Motion::Replaying => "replaying",
        Motion::Waiting => "waiting",
        Motion::Finished => "finished",
        Motion::Failed => "failed",
    }
}
