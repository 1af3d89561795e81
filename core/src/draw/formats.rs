//! A graph in the formats of other tools.

use crate::graph::{Graph, StateId};
use crate::model::{Ending, Label};
use rustc_hash::FxHashMap;
use std::fmt::Write;

/// The rule of each silent step, by the states that it joins.
pub type Rules = FxHashMap<(StateId, StateId), String>;

/// For Graphviz. A silent step names its rule, if that is given. A state whose steps are not all known is dashed.
pub fn dot(graph: &Graph, rules: &Rules) -> String {
    let mut out = String::from("digraph amends {\n  node [shape=circle, fontname=Helvetica];\n");
    out.push_str("  edge [fontname=Helvetica];\n  start [shape=point];\n  start -> 0;\n");
    for state in graph.states() {
        if let Some(ending) = graph.ending(state) {
            let _ = writeln!(out, "  {state} [label=\"{}\", {}];", ending.name(), dot_shape(ending));
        } else if !graph.is_closed(state) {
            let _ = writeln!(out, "  {state} [style=dashed];");
        }
        for edge in graph.edges(state) {
            let name = graph.alphabet.name(edge.label);
            let rule = rules.get(&(state, edge.to)).filter(|_| edge.label == Label::SILENT);
            let name = one_line(&rule.map_or_else(|| name.into(), |rule| format!("{name} {rule}")));
            // Graphviz reads both escapes and entities in a label.
            let name = name.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
            let style = if edge.label == Label::SILENT { ", style=dashed" } else { "" };
            let _ = writeln!(out, "  {state} -> {} [label=\"{name}\"{style}];", edge.to);
        }
    }
    out + "}\n"
}

fn dot_shape(ending: Ending) -> &'static str {
    match ending {
        Ending::Completed => "shape=ellipse, peripheries=2",
        Ending::Faulted => "shape=hexagon",
        Ending::Exited => "shape=box, peripheries=2",
        Ending::Yielded => "shape=parallelogram",
        Ending::Stuck => "shape=octagon",
    }
}

/// The tool that an `.aut` file is meant for.
#[derive(Clone, Copy)]
pub enum Dialect {
    /// A silent step is `tau`.
    Mcrl2,
    /// A silent step is `i`, and labels are ASCII.
    Cadp,
}

/// The Aldebaran format, with the graph's own states and transitions.
/// The format says nothing about states, so it does not tell the endings apart.
pub fn aut(graph: &Graph, dialect: Dialect) -> String {
    let mut out = format!("des (0, {}, {})\n", graph.transitions(), graph.len());
    for state in graph.states() {
        for edge in graph.edges(state) {
            let event = (edge.label != Label::SILENT).then(|| event_label(graph.alphabet.name(edge.label)));
            let label = match (dialect, event) {
                (Dialect::Mcrl2, None) => "\"tau\"".to_owned(),
                (Dialect::Mcrl2, Some(event)) => format!("\"{event}\""),
                (Dialect::Cadp, None) => "i".to_owned(),
                (Dialect::Cadp, Some(event)) => format!("\"{}\"", in_ascii(&event)),
            };
            let _ = writeln!(out, "({state}, {label}, {})", edge.to);
        }
    }
    out
}

fn event_label(name: &str) -> String {
    match name {
        // The tools would take these events for silent steps.
        "tau" | "i" => format!("{name}'"),
        // The format cannot escape a quotation mark.
        _ => one_line(name).replace('"', "''"),
    }
}

/// A sign of the notations gets its ASCII spelling, and any other character its number, so labels stay apart.
fn in_ascii(label: &str) -> String {
    let spell = |c: char| match c {
        '⟨' => "<".to_owned(),
        '⟩' => ">".to_owned(),
        'ν' => "new ".to_owned(),
        _ if c.is_ascii() => c.to_string(),
        _ => format!("_u{:04X}_", c as u32),
    };
    label.chars().map(spell).collect()
}

fn one_line(name: &str) -> String {
    name.replace(char::is_control, " ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::graph::Edge;

    fn sample() -> Graph {
        let mut graph = Graph::default();
        let labels = [Label::SILENT, graph.alphabet.label("tau"), graph.alphabet.label("a\"\n&\\")];
        graph.grow(2);
        graph.set(0, &labels.map(|label| Edge { label, to: 1 }), None, true);
        graph.set(1, &[], Some(Ending::Faulted), true);
        graph
    }

    #[test]
    fn no_event_breaks_out_of_its_label_or_passes_for_silent() {
        assert_eq!(
            aut(&sample(), Dialect::Mcrl2),
            "des (0, 3, 2)\n(0, \"tau\", 1)\n(0, \"tau'\", 1)\n(0, \"a'' &\\\", 1)\n"
        );
        assert!(dot(&sample(), &Rules::default()).contains(r#"0 -> 1 [label="a\" &amp;\\"];"#));
    }
}
