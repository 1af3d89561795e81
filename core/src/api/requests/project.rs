//! The files of a project, read and wired. The requests about several processes start from this.

use crate::api::engine::Context;
use crate::api::scenes::project::is_process;
use crate::api::{Attachment, Ending, Language, Options, Rejection, Subject};
use crate::bpel::concrete::Definitions;
use crate::bpel::project::files::{self, File, Role};
use crate::bpel::project::{Deed, Group, Member, Taken, Wiring, World};
use crate::draw::ChartLine;
use crate::model::outcome;

pub(super) struct Project<'a> {
    /// The processes that can be read, with the text of each.
    pub members: Vec<Member>,
    pub texts: Vec<&'a str>,
    pub descriptors: Vec<File<'a>>,
    pub wiring: Wiring,
}

fn borrowed(files: &[Attachment]) -> Vec<File<'_>> {
    files.iter().map(|file| File { path: &file.name, text: &file.text }).collect()
}

/// The WSDL files and subprocesses that one file of a project needs.
pub(super) fn files_at_hand(files: &[Attachment], path: &str, text: &str) -> Vec<Attachment> {
    files::at_hand(&borrowed(files), File { path, text })
        .into_iter()
        .map(|index| files[index].clone())
        .collect()
}

pub(super) fn subject_of(files: &[Attachment], file: &Attachment, options: Options) -> Subject {
    let attachments = files_at_hand(files, &file.name, &file.text);
    Subject { attachments, ..Subject::new(&file.text, Language::Bpel).with_options(options) }
}

impl<'a> Project<'a> {
    pub async fn read(files: &'a [Attachment], options: Options, cx: &Context) -> Project<'a> {
        let (mut members, mut texts) = (Vec::new(), Vec::new());
        for file in files.iter().filter(|file| is_process(file)) {
            let subject = subject_of(files, file, options);
            if let Some(process) = cx.load(&subject).ok().and_then(|loaded| loaded.program.bpel().cloned()) {
                let wsdl = Definitions::at_hand(subject.attachments.iter().map(|file| file.text.as_str()));
                members.push(Member { path: file.name.clone(), process, wsdl });
                texts.push(file.text.as_str());
            }
            cx.meter.spend(file.text.len()).await;
        }
        let mut descriptors = borrowed(files);
        descriptors.retain(|file| Role::of(file.path) == Some(Role::Descriptor));
        Project { wiring: Wiring::new(&members, &descriptors), members, texts, descriptors }
    }

    pub fn group(&self, chosen: &[usize], options: &Options) -> Group {
        Group::new(&self.members, &self.wiring.wires, chosen, options)
    }

    /// The group that holds the process of this file.
    pub fn group_of(&self, path: &str, options: &Options) -> Result<Group, Rejection> {
        let holds = |group: &&Vec<usize>| group.iter().any(|&member| self.members[member].path == path);
        let unwired = || Rejection::because("project", format!("no other process is wired to {path}"));
        Ok(self.group(self.wiring.groups().iter().find(holds).ok_or_else(unwired)?, options))
    }
}

/// A run of a group, as far as its steps fit.
pub(super) struct Story {
    pub names: Vec<String>,
    pub world: World,
    /// The steps that have an event.
    pub deeds: Vec<Deed>,
    pub lines: Vec<ChartLine>,
    /// Nothing can move, and some process waits.
    pub is_stuck: bool,
}

impl Story {
    pub fn of(group: &Group, run: &[[u32; 2]]) -> Story {
        let names = group.names().map(String::from).collect();
        let mut story =
            Story { names, world: group.start(), deeds: Vec::new(), lines: Vec::new(), is_stuck: false };
        for &step in run {
            let Some(taken) = group.step(&story.world, step) else { break };
            story.add(taken);
        }
        if group.is_at_rest(&story.world) {
            let waiters = group.waiters(&story.world);
            story.is_stuck = !waiters.is_empty();
            for waiter in waiters {
                story.remark(waiter.party, format!("waits for {}", waiter.awaited.replace('`', "")));
            }
            for (party, operation) in group.unread(&story.world) {
                story.remark(party, format!("never takes {operation}"));
            }
        }
        story
    }

    fn remark(&mut self, party: usize, text: String) {
        self.lines.push(ChartLine { from: self.names[party].clone(), to: None, text });
    }

    fn add(&mut self, Taken { deed, ended, target }: Taken) {
        self.world = target;
        self.lines.extend(self.arrow(&deed));
        self.deeds.extend(deed.event.is_some().then_some(deed));
        for (party, ending) in ended {
            let words = match ending {
                Ending::Completed => "completes",
                Ending::Exited => "exits",
                Ending::Faulted => "ends with a fault",
                Ending::Stuck | Ending::Yielded => "gets stuck",
            };
            self.remark(party, words.into());
        }
    }

    /// A message between two processes is drawn when it is sent.
    fn arrow(&self, deed: &Deed) -> Option<ChartLine> {
        let (link, other) = deed.partner.as_ref()?;
        let own = self.names[deed.party].clone();
        let outside = if self.names.contains(link) { format!("{link} (outside)") } else { link.clone() };
        let partner = other.map_or(outside, |party| self.names[party].clone());
        let text = outcome::label(&deed.operation, deed.fault.as_deref());
        match deed.event.as_ref()?.split('.').next() {
            Some("receive") => other.is_none().then_some(ChartLine { from: partner, to: Some(own), text }),
            Some("reply") => Some(ChartLine { from: own, to: Some(partner), text: format!("reply {text}") }),
            _ => Some(ChartLine { from: own, to: Some(partner), text }),
        }
    }
}
