//! Seeded random processes with flags, counters, status words, requests and replies.

use super::generate::{Features, process};
use fastrand::Rng;

const VARIABLES: &str = r#"<variable name="n" type="x:int"><from>1</from></variable>
    <variable name="k" type="x:int"><from>0</from></variable>
    <variable name="b" type="x:boolean"><from>false()</from></variable>
    <variable name="s" type="x:string"><from>'new'</from></variable>
    <variable name="d" element="t:d"><from><literal><t:d><t:a>0</t:a><t:c>new</t:c></t:d></literal></from></variable>"#;

#[rustfmt::skip]
const CONDITIONS: &[&str] = &[
    "$n &gt; 0", "0 &lt; $n", "$n = 1", "$n != 1", "$b", "not($b)", "$k &lt; 2", "$k &lt; $n", "$s = 'done'",
    "$b or $n &gt; 0", "$k = 0 and not($n = 1)", "$d/t:a &lt; 1", "$d/t:c = $s", "count($d/*[. = 1]) = 1",
];

#[rustfmt::skip]
const COPIES: &[(&str, &str)] = &[
    ("true()", "$b"), ("not($b)", "$b"), ("$n &gt; 0", "$b"), ("$k + 1", "$k"), ("$k + 1", "$k"), ("0", "$k"),
    ("$n", "$k"), ("$k", "$n"), ("'done'", "$s"), ("$d/t:c", "$s"), ("$d/t:a + 1", "$d/t:a"), ("$s", "$d/t:c"),
    ("1", "$d/*[1]"), ("<literal><t:d><t:a>1</t:a><t:c>done</t:c></t:d></literal>", "$d"), ("$d/t:none", "$k"),
];

const FAULTS: &[&str] = &["selectionFailure", "missingReply", "missingRequest", "conflictingReceive"];

/// A process of every feature, in which some activities have become assigns, receives and replies.
pub fn with_data(seed: u64) -> String {
    let mut random = Rng::with_seed(seed);
    let text = process(seed, Features::ALL)
        .replace(r#"<variable name="n" type="t:int"/>"#, VARIABLES)
        .replace(r#"xmlns:t="urn:t""#, r#"xmlns:t="urn:t" xmlns:x="http://www.w3.org/2001/XMLSchema""#);
    text.lines().map(|line| enrich(line, &mut random) + "\n").collect()
}

fn enrich(line: &str, random: &mut Rng) -> String {
    let mut pieces = line.split("ondition>$n<");
    let mut line = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        line += &format!("ondition>{}<{piece}", random.choice(CONDITIONS).unwrap());
    }
    let tag =
        line.trim_start().get(1..).and_then(|rest| rest.split(' ').next()).unwrap_or_default().to_owned();
    let exchange = r#"partnerLink="p" operation="ask""#;
    match (tag.as_str(), random.u8(..10)) {
        ("invoke" | "empty", ..4) => {
            let (from, to) = random.choice(COPIES).unwrap();
            retag(&line, "assign", "", &format!("<copy><from>{from}</from><to>{to}</to></copy>"))
        }
        ("invoke", 4) => line.replacen("<invoke ", r#"<invoke outputVariable="n" "#, 1),
        ("invoke", 5) | ("receive", ..5) if !line.contains("start") => retag(&line, "receive", exchange, ""),
        ("invoke", 6) => retag(&line, "reply", exchange, ""),
        ("empty", 4..6) => retag(&line, "reply", &format!(r#"{exchange} faultName="t:no""#), ""),
        ("receive", _) => line.replacen("<receive ", r#"<receive variable="n" "#, 1),
        ("catch", ..5) => line.replace("t:g", random.choice(FAULTS).unwrap()),
        ("forEach", ..5) => line.replace(">$n</final", [">2</final", ">$k</final"][random.usize(..2)]),
        ("scope", ..3) => {
            line + r#"<variables><variable name="k" type="x:int"><from>$n</from></variable></variables>"#
        }
        ("scope", 3) => {
            line + r#"<partnerLinks><partnerLink name="p" myRole="us" partnerRole="them"/></partnerLinks>"#
        }
        _ => line,
    }
}

/// Another basic activity in place of the one on this line, with the same links.
fn retag(line: &str, tag: &str, attributes: &str, content: &str) -> String {
    let (head, rest) = line.split_once('>').unwrap();
    let suppress = head.find("suppressJoinFailure").map_or("", |at| &head[at..]);
    let links = rest.rsplit_once("</").unwrap().0;
    let indent = &line[..line.len() - line.trim_start().len()];
    format!("{indent}<{tag} {attributes} {suppress}>{links}{content}</{tag}>")
}
