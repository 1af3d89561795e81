//! A scene as the fragment of a link, and as a file.
//!
//! A fragment is the format's version, a dot, and the scene compressed by zlib in URL-safe base 64. The scene
//! has one field on each line, as its name, a space and JSON, so a link that is cut off loses only its end.

use super::stored::{Stored, account_name};
use super::trail::Track;
use crate::api::{Opened, Rejection, Scene};
use crate::model::Arrange;
use crate::text::MAX_SOURCE_BYTES;
use base64::Engine;
use base64::engine::{GeneralPurpose, general_purpose::NO_PAD};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use serde_json::{Map, Value};

const BASE64: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::URL_SAFE, NO_PAD.with_decode_allow_trailing_bits(true));
/// The most that a link may unpack to.
const MAX_BYTES: usize = MAX_SOURCE_BYTES;
/// More fields than any version has.
const MAX_FIELDS: usize = 100;
/// Mail programs and chats are known to cut links that are longer.
const LONG: usize = 2000;
/// The fields that matter most come first.
const FIRST: [&str; 5] = ["language", "language_chosen", "style", "options", "source"];

impl Scene {
    /// The link that opens this scene on the site at `base`.
    pub fn to_link(&self, base: &str) -> String {
        let stored = Stored::of(self);
        let mut fields: Vec<(String, Value)> = stored.fields.into_iter().collect();
        fields.arrange_by(|(name, _)| rank(name));
        let lines: String = fields.iter().map(|(name, value)| format!("{name} {value}\n")).collect();
        let packed = miniz_oxide::deflate::compress_to_vec_zlib(lines.as_bytes(), 9);
        let page = base.split_once('#').map_or(base, |(page, _)| page);
        format!("{page}#{}.{}", stored.format, BASE64.encode(packed))
    }

    /// A warning, if a link is too long to be sent safely.
    pub fn link_warning(link: &str) -> Option<String> {
        let length = link.len();
        (length > LONG).then(|| {
            format!(
                "This link has {length} characters, and mail programs may cut it. Send the scene as a file."
            )
        })
    }

    /// Opens a link, or its fragment. Of a damaged one it restores what it can.
    pub fn from_link(link: &str) -> Result<Opened, Rejection> {
        let fragment = link.split_once('#').map_or(link, |(_, fragment)| fragment);
        let (format, payload) = fragment.trim().split_once('.').unwrap_or_default();
        let format = format.parse().map_err(|_| refusal("This link holds no scene."))?;
        Stored::check_format(format)?;
        let (bytes, intact) = match decompress_to_vec_zlib_with_limit(&unwrap_base64(payload), MAX_BYTES) {
            Ok(bytes) => (bytes, true),
            Err(error) if error.status == TINFLStatus::HasMoreOutput => return Err(too_large()),
            Err(error) => (error.output, false),
        };
        let lines = String::from_utf8_lossy(&bytes);
        // JSON has no NUL, so one marks the end of what was unpacked.
        let lines = lines.split('\0').next().unwrap_or_default();
        let lines = lines.trim_end_matches(char::REPLACEMENT_CHARACTER).split_inclusive('\n');
        let fields: Map<String, Value> = lines.take(MAX_FIELDS).filter_map(read_field).collect();
        if !intact && !fields.contains_key("source") {
            return Err(refusal("This link is cut off or damaged, and nothing could be restored from it."));
        }
        let mut opened = Stored { format, fields }.open()?;
        if !intact {
            let warning =
                "This link is cut off or damaged. What could be restored is shown, and may be incomplete.";
            opened.warning = Some(warning.into());
        }
        Ok(opened)
    }

    /// The scene as the text of a JSON file.
    pub fn to_file(&self) -> String {
        serde_json::to_string_pretty(&Stored::of(self)).unwrap_or_default() + "\n"
    }

    /// Opens what [`Scene::to_file`] wrote.
    pub fn from_file(text: &str) -> Result<Opened, Rejection> {
        if text.len() > MAX_BYTES {
            return Err(too_large());
        }
        let stored: Stored = serde_json::from_str(text.trim_start_matches('\u{feff}'))
            .map_err(|error| refusal(format!("This file is not a saved scene: {error}.")))?;
        stored.open()
    }
}

/// Where a field stands in a link. What the steps were comes last, since their positions mostly suffice.
fn rank(name: &str) -> usize {
    let is_account = Track::ALL.into_iter().any(|track| account_name(track) == name);
    FIRST.iter().position(|&first| first == name).unwrap_or(FIRST.len() + usize::from(is_account))
}

fn refusal(message: impl Into<String>) -> Rejection {
    Rejection::because("link", message)
}

fn too_large() -> Rejection {
    Rejection::because("limit", format!("The scene is larger than the limit of {} MiB.", MAX_BYTES >> 20))
}

/// Skips what mail adds to a link, such as line breaks, plain or percent-encoded, and a full stop.
fn unwrap_base64(payload: &str) -> Vec<u8> {
    let (mut digits, mut bytes) = (Vec::new(), payload.bytes());
    while let Some(byte) = bytes.next() {
        if byte == b'%' {
            bytes.nth(1);
        } else if byte.is_ascii_alphanumeric() || byte == b'-' || byte == b'_' {
            digits.push(byte);
        }
    }
    // One digit alone holds no whole byte.
    digits.truncate(digits.len() - usize::from(digits.len() % 4 == 1));
    BASE64.decode(digits).unwrap_or_default()
}

/// Of a line that is cut off, only a text is worth keeping.
fn read_field(line: &str) -> Option<(String, Value)> {
    let (name, json) = line.split_once(' ')?;
    let value = serde_json::from_str(json).ok().or_else(|| {
        // The cut may be inside an escape such as \u001b.
        let ends = json.char_indices().map(|(at, _)| at).chain([json.len()]);
        ends.rev().take(7).find_map(|end| serde_json::from_str(&format!("{}\"", &json[..end])).ok())
    })?;
    Some((name.into(), value))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::api::{Language, Tab};

    fn scene() -> Scene {
        let mut random = fastrand::Rng::with_seed(1);
        let source = (0..200).map(|_| format!("π{}<\"\u{1b}\"> |\n", random.u16(..))).collect();
        Scene {
            source,
            language: Some(Language::Webpi),
            tab: Tab::Step,
            steps: vec![0, 2],
            ..Scene::default()
        }
    }

    fn link_of(lines: &[u8]) -> String {
        format!("#1.{}", BASE64.encode(miniz_oxide::deflate::compress_to_vec_zlib(lines, 1)))
    }

    #[test]
    fn a_scene_survives_a_link_a_mail_program_and_a_file() {
        for scene in [scene(), Scene::default()] {
            let link = scene.to_link("https://example.org/amends/#old");
            let wrapped = format!("{}\r\n {}%0A{}.", &link[..32], &link[32..35], &link[35..]);
            let opened =
                [Scene::from_link(&link), Scene::from_link(&wrapped), Scene::from_file(&scene.to_file())];
            assert_eq!(
                opened.map(Result::unwrap),
                [0; 3].map(|_| Opened { scene: scene.clone(), warning: None })
            );
        }
    }

    #[test]
    fn a_link_cut_anywhere_says_so_and_restores_the_start_of_the_source() {
        let (link, source) = (scene().to_link(""), scene().source);
        let mut restored = 0;
        for end in 0..link.len() {
            let Ok(opened) = Scene::from_link(&link[..end]) else {
                assert_eq!(restored, 0);
                continue;
            };
            assert!(opened.warning.is_some() && source.starts_with(&opened.scene.source), "{end}");
            assert!(opened.scene.source.len() >= restored);
            restored = opened.scene.source.len();
        }
        assert_eq!(restored, source.len());
    }

    #[test]
    fn a_changed_character_never_passes_unnoticed() {
        let link = scene().to_link("");
        for at in 3..link.len() - 1 {
            let other = if &link[at..=at] == "A" { "B" } else { "A" };
            let opened = Scene::from_link(&format!("{}{other}{}", &link[..at], &link[at + 1..]));
            assert!(
                opened.ok().is_none_or(|opened| opened.warning.is_some() || opened.scene == scene()),
                "{at}"
            );
        }
    }

    #[test]
    fn an_unknown_value_costs_only_its_own_field() {
        let opened =
            Scene::from_link(&link_of(b"source \"0\"\ntab \"later\"\nlater 1\nsteps [1]\n")).unwrap();
        let Scene { source, steps, tab, .. } = opened.scene;
        assert_eq!((&*source, steps, tab), ("0", vec![1], Tab::Encodings));
        assert_eq!(opened.warning.unwrap(), "Part of the scene could not be read: tab.");
    }

    #[test]
    fn what_is_no_link_of_this_version_is_refused() {
        let bomb = link_of(&vec![b' '; MAX_BYTES + 1]);
        for (link, why) in
            [("#top", "no scene"), ("#3.AAAA", "format 3"), ("#1.", "damaged"), (&bomb, "16 MiB")]
        {
            assert!(Scene::from_link(link).unwrap_err().to_string().contains(why), "{why}");
        }
    }
}
