//! Checks each process of a project alone, and those that are wired together.

use super::assumption::Assumption;
use super::failures::{FailureTable, Failures};
use super::project::{Project, Story, files_at_hand, subject_of};
use crate::api::engine::Context;
use crate::api::scenes::project::is_process;
use crate::api::{
    Attachment, Check, Diagram, Drawing, Ending, Evidence, Examine, Finding, FindingKind, Limit, Note,
    Options, Problem, Rejection, Severity,
};
use crate::bpel::project::files;
use crate::bpel::project::{self, Group, JointMove, Trouble, TroubleKind, Wire};
use crate::draw::{self, ChartLine};
use crate::model::{Arrange, outcome};
use crate::text::Lines;
use serde::{Deserialize, Serialize};

/// The states of a group are costly, so it gets this share of the options' limit, but at least so many.
const GROUP_SHARE: u32 = 40;
const GROUP_STATES: u32 = 50_000;
/// The bound with which a group that is too large is tried again.
const LOW_BOUND: u32 = 1;

/// Asks what can go wrong in the files of a project: processes, WSDL files, subprocesses and descriptors.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Audit {
    /// Each is named by its path.
    pub files: Vec<Attachment>,
    pub options: Options,
    pub checks: Checks,
    /// Adds what a report shows: the diagrams, the tables of failures and the charts.
    pub illustrated: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Checks {
    Alone,
    Together,
    Both,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Audited {
    pub findings: Vec<AuditFinding>,
    /// What is worth a look, and is no fault.
    pub advice: Vec<AuditFinding>,
    /// The errors and warnings of reading the files.
    pub diagnostics: Vec<FileProblem>,
    pub wiring: Vec<Wired>,
    /// What could not be wired.
    pub notes: Vec<String>,
    pub groups: Vec<AuditedGroup>,
    /// The processes that could be read.
    pub files: Vec<AuditedFile>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AuditFinding {
    pub file: String,
    #[serde(flatten)]
    pub finding: Finding,
    /// Stays the same when lines move.
    pub fingerprint: String,
    /// For a run of several processes, its sequence chart in words.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sequence: Vec<ChartLine>,
    /// That run, for [`StepTogether`](super::together::StepTogether).
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub joint_steps: Option<Vec<JointMove>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub chart: Option<Drawing>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct FileProblem {
    pub file: String,
    #[serde(flatten)]
    pub problem: Problem,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Wired {
    pub from: WireEnd,
    pub to: WireEnd,
    /// Callbacks go back along it.
    pub both_ways: bool,
    /// The descriptor that says so, or what else it was told from.
    pub by: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WireEnd {
    pub file: String,
    pub process: String,
    pub partner_link: String,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AuditedGroup {
    pub files: Vec<String>,
    pub processes: Vec<String>,
    pub states: u64,
    /// The group is too large: this limit may have hidden findings.
    pub limit: Option<Limit>,
    pub bound: u32,
    /// The lower bound with which a group that is too large could be run to the end.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub complete_with_bound: Option<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct AuditedFile {
    pub file: String,
    pub limit: Option<Limit>,
    pub assumes: Vec<Assumption>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub diagram: Option<Drawing>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub failures: Option<FailureTable>,
}

impl Audit {
    pub fn new(files: Vec<Attachment>, options: Options) -> Audit {
        Audit { files, options, checks: Checks::Both, illustrated: false }
    }

    /// Requests that can be answered side by side. [`Audited::merge`] makes one answer of theirs.
    pub fn parts(&self) -> Vec<Audit> {
        let part =
            |files, checks| Audit { files, checks, options: self.options, illustrated: self.illustrated };
        let alone = self.files.iter().filter(|file| is_process(file)).map(|file| {
            let mut files = files_at_hand(&self.files, &file.name, &file.text);
            files.retain(|other| !is_process(other));
            files.push(file.clone());
            part(files, Checks::Alone)
        });
        std::iter::once(part(self.files.clone(), Checks::Together)).chain(alone).collect()
    }

    pub(crate) async fn answer(self, cx: &Context) -> Result<Audited, Rejection> {
        let mut audited = Audited::default();
        if self.checks != Checks::Alone {
            audited.merge(self.together(cx).await);
        }
        for file in self.files.iter().filter(|file| self.checks != Checks::Together && is_process(file)) {
            let checked = self.alone(file, cx).await;
            audited.merge(checked.unwrap_or_else(|rejection| Audited::unreadable(file, rejection)));
        }
        Ok(audited)
    }

    async fn alone(&self, file: &Attachment, cx: &Context) -> Result<Audited, Rejection> {
        let subject = subject_of(&self.files, file, self.options);
        let warnings = Check::new(subject.clone()).answer(cx).await?.diagnostics;
        let found = Examine::new(subject.clone()).answer(cx).await?;
        let mut report = AuditedFile {
            file: file.name.clone(),
            limit: found.limit,
            assumes: found.assumes,
            diagram: None,
            failures: None,
        };
        if self.illustrated {
            report.diagram = Some(Diagram::new(subject.clone()).answer(cx).await?);
            report.failures = Some(Failures::new(subject).answer(cx).await?);
        }
        let placed = |finding: Finding| {
            let chart = finding.witness.as_ref().filter(|_| self.illustrated).map(|witness| {
                draw::chart(
                    &witness.labels().iter().map(|label| Some(label.as_str())).collect::<Vec<_>>(),
                    witness.end,
                )
            });
            AuditFinding { chart, ..AuditFinding::new(&file.name, &file.text, finding) }
        };
        Ok(Audited {
            findings: found.findings.into_iter().map(placed).collect(),
            advice: found.advice.into_iter().map(placed).collect(),
            diagnostics: warnings
                .into_iter()
                .map(|problem| FileProblem { file: file.name.clone(), problem })
                .collect(),
            files: vec![report],
            ..Audited::default()
        })
    }

    async fn together(&self, cx: &Context) -> Audited {
        let project = Project::read(&self.files, self.options, cx).await;
        let mut audited = wiring_of(&project);
        let max_states =
            (self.options.max_states / GROUP_SHARE).max(GROUP_STATES).min(self.options.max_states);
        for chosen in project.wiring.groups() {
            let group = project.group(&chosen, &self.options);
            let searched = project::troubles(&group, max_states, &cx.meter).await;
            let found = searched.troubles.into_iter().map(|trouble| self.finding(&project, &group, trouble));
            let mut findings: Vec<AuditFinding> = found.collect();
            let mut complete_with_bound = None;
            if searched.limit.is_some() && self.options.bound > LOW_BOUND {
                // Every run within the lower bound is a run, and a search that is cut sees only the short ones.
                let smaller = project.group(&chosen, &Options { bound: LOW_BOUND, ..self.options });
                let again = project::troubles(&smaller, max_states, &cx.meter).await;
                complete_with_bound = again.limit.is_none().then_some(LOW_BOUND);
                for trouble in again.troubles {
                    let new = self.finding(&project, &smaller, trouble);
                    findings.extend(findings.iter().all(|known| !known.is_about(&new)).then_some(new));
                }
            }
            audited.findings.append(&mut findings);
            audited.groups.push(AuditedGroup {
                files: chosen.iter().map(|&member| project.members[member].path.clone()).collect(),
                processes: group.names().map(String::from).collect(),
                states: searched.states as u64,
                limit: searched.limit,
                bound: self.options.bound,
                complete_with_bound,
            });
        }
        audited
    }

    fn finding(&self, project: &Project, group: &Group, trouble: Trouble) -> AuditFinding {
        let (member, text) = (&project.members[trouble.member], project.texts[trouble.member]);
        let kind = match trouble.kind {
            TroubleKind::Stuck => FindingKind::Stuck,
            TroubleKind::Unread => FindingKind::UnreadMessage,
            TroubleKind::Lacking => FindingKind::UnknownOperation,
        };
        let note = Note::at(&Lines::new(text), member.process[trouble.at].span, trouble.message);
        let story = trouble.run.as_ref().map(|run| Story::of(group, run));
        let finding = Finding { kind, note, witness: story.as_ref().map(evidence) };
        let drawn = story.as_ref().filter(|_| self.illustrated);
        AuditFinding {
            chart: drawn.map(|story| draw::conversation(&story.names, &story.lines)),
            sequence: story.map(|story| story.lines).unwrap_or_default(),
            joint_steps: trouble.run.map(|run| group.describe(&run)),
            ..AuditFinding::new(&member.path, text, finding)
        }
    }
}

fn evidence(story: &Story) -> Evidence {
    Evidence {
        events: story.deeds.iter().filter_map(|deed| deed.event.clone()).collect(),
        outcomes: story
            .deeds
            .iter()
            .map(|deed| deed.fault.as_deref().unwrap_or(outcome::OK).into())
            .collect(),
        end: story.is_stuck.then_some(Ending::Stuck),
        ..Evidence::default()
    }
}

fn wiring_of(Project { members, descriptors, wiring, .. }: &Project) -> Audited {
    let end = |end: &project::End| {
        let member = &members[end.member];
        WireEnd { file: member.path.clone(), process: member.name().into(), partner_link: end.link.clone() }
    };
    let has_reverse = |wire: &Wire| wiring.wires.iter().any(|other| other.is_reverse_of(wire));
    // Of two wires that are each other's reverse, the one that starts a process is listed.
    let rank = |wire: &Wire| (!members[wire.to.member].is_started_on(&wire.to.link), wire.from.clone());
    let listed =
        wiring.wires.iter().filter(|wire| !has_reverse(wire) || rank(wire) <= rank(&wire.reversed()));
    let wired = |wire: &Wire| Wired {
        from: end(&wire.from),
        to: end(&wire.to),
        both_ways: has_reverse(wire),
        by: wire.basis.clone(),
    };
    let ambiguous = wiring.ambiguous.iter().map(|(from, fitting)| {
        let paths: Vec<&str> = fitting.iter().take(5).map(|&member| members[member].path.as_str()).collect();
        let (link, path) = (&from.link, &members[from.member].path);
        format!(
            "the partner link `{link}` of {path} is not wired, as several processes fit it: {}",
            paths.join(", ")
        )
    });
    let absent = wiring.absent.iter().map(|(descriptor, process)| {
        format!("{descriptor} names {process}, which is missing or cannot be read, so it counts as outside")
    });
    let mut audited = Audited {
        wiring: listed.map(wired).collect(),
        notes: ambiguous.chain(absent).collect(),
        ..Audited::default()
    };
    for (index, error) in &wiring.errors {
        let file =
            Attachment { name: descriptors[*index].path.into(), text: descriptors[*index].text.into() };
        audited.merge(Audited::unreadable(&file, Rejection::of(&file.text, [error.clone()])));
    }
    audited
}

impl AuditFinding {
    fn is_about(&self, other: &AuditFinding) -> bool {
        let (own, theirs) = (&self.finding, &other.finding);
        self.file == other.file && own.kind == theirs.kind && own.note.span == theirs.note.span
    }

    fn new(file: &str, text: &str, finding: Finding) -> AuditFinding {
        let element = text.get(finding.note.span.start as usize..).unwrap_or_default();
        let tag = element.split_once('>').map_or("", |(tag, _)| tag);
        // A namespace that is declared on the element says nothing about it, and numbers in a message may be lines.
        let words = tag.split_whitespace().filter(|word| !word.starts_with("xmlns"));
        let message =
            finding.note.message.split("line ").map(|it| it.trim_start_matches(|c: char| c.is_ascii_digit()));
        let parts = [files::name(file), finding.kind.name()].into_iter().chain(message).chain(words);
        let fingerprint = format!("{:016x}", fnv(parts.flat_map(|part| part.bytes().chain([0]))));
        AuditFinding {
            file: file.into(),
            finding,
            fingerprint,
            sequence: Vec::new(),
            joint_steps: None,
            chart: None,
        }
    }
}

/// FNV-1a. A baseline outlives releases, so its hash cannot be one that a library may change.
fn fnv(bytes: impl Iterator<Item = u8>) -> u64 {
    bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

impl Audited {
    /// A file with no meaning is a finding, so that it fails a check and the other files are still looked at.
    pub fn unreadable(file: &Attachment, rejection: Rejection) -> Audited {
        let error = rejection.diagnostics.iter().find(|problem| problem.severity == Severity::Error);
        let finding = error.map(|error| Finding {
            kind: FindingKind::Unreadable,
            note: error.clone().into(),
            witness: None,
        });
        let placed = |problem| FileProblem { file: file.name.clone(), problem };
        Audited {
            findings: Vec::from_iter(
                finding.map(|finding| AuditFinding::new(&file.name, &file.text, finding)),
            ),
            diagnostics: rejection.diagnostics.into_iter().map(placed).collect(),
            ..Audited::default()
        }
    }

    /// Adds the answer to another part of the audit. All lists are kept in the order of the files.
    pub fn merge(&mut self, other: Audited) {
        self.findings.extend(other.findings);
        self.advice.extend(other.advice);
        self.diagnostics.extend(other.diagnostics);
        self.wiring.extend(other.wiring);
        self.notes.extend(other.notes);
        self.groups.extend(other.groups);
        self.files.extend(other.files);
        self.findings.arrange_by(|it| {
            (it.file.clone(), it.finding.kind.rank(), it.finding.note.span, it.fingerprint.clone())
        });
        self.advice.arrange_by(|it| it.file.clone());
        self.diagnostics.arrange_by(|it| it.file.clone());
        self.files.arrange_by(|it| it.file.clone());
    }

    /// The limit that may have hidden findings.
    pub fn limit(&self) -> Option<Limit> {
        self.files
            .iter()
            .map(|file| file.limit)
            .chain(self.groups.iter().map(|group| group.limit))
            .flatten()
            .next()
    }
}

impl Wired {
    pub fn in_words(&self) -> String {
        let Wired { from, to, both_ways, by } = self;
        let arrow = if *both_ways { "⇄" } else { "→" };
        format!(
            "`{}` ({}) {arrow} `{}` ({}), by {by}",
            from.process, from.partner_link, to.process, to.partner_link
        )
    }
}

impl AuditedGroup {
    pub fn in_words(&self) -> String {
        let (names, Self { states, bound, .. }) = (self.processes.join("`, `"), self);
        if self.limit.is_none() {
            return format!("`{names}` were run together: {states} states, with the bound {bound}");
        }
        let lower =
            self.complete_with_bound.map(|low| format!(" With the bound {low} they were run to the end."));
        format!(
            "`{names}` are too large to be run together to the end with the bound {bound}: the search stopped at \
             {states} states.{} Each process is still checked alone",
            lower.unwrap_or_default()
        )
    }
}
