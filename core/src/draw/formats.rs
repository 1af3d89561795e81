//! A graph in the formats of other tools.

use crate::graph::Graph;
use crate::model::{Ending, Label};
use std::fmt::Write;

/// For Graphviz. A state whose steps are not all known is dashed.
pub fn dot(graph: &Graph) -> String {
    let mut out = String::from("digraph amends {\n  node [shape=circle, fontname=Helvetica];\n");
    out.push_str("  edge [fontname=Helvetica];\n  start [shape=point];\n  start -> 0;\n");
    for state in graph.states() {
        if let Some(ending) = graph.ending(state) {
            let _ = writeln!(out, "  {state} [label=\"{}\", {}];", ending.name(), dot_shape(ending));
        } else if !graph.is_closed(state) {
            let _ = writeln!(out, "  {state} [style=dashed];");
        }
        for edge in graph.edges(state) {
            // Graphviz reads both escapes and entities in a label.
            let name = one_line(graph.alphabet.name(edge.label));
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

/// The Aldebaran format of CADP and mCRL2, with the graph's own states and transitions. A silent step is `tau`.
/// The format says nothing about states, so it does not tell the endings apart.
pub fn aut(graph: &Graph) -> String {
    let mut out = format!("des (0, {}, {})\n", graph.transitions(), graph.len());
    for state in graph.states() {
        for edge in graph.edges(state) {
            let name = match graph.alphabet.name(edge.label) {
                _ if edge.label == Label::SILENT => "tau".to_owned(),
                // The tools would take these events for silent steps.
                name @ ("tau" | "i") => format!("{name}'"),
                // The format cannot escape a quotation mark.
                name => one_line(name).replace('"', "''"),
            };
            let _ = writeln!(out, "({state}, \"{name}\", {})", edge.to);
        }
    }
    out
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
        assert_eq!(aut(&sample()), "des (0, 3, 2)\n(0, \"tau\", 1)\n(0, \"tau'\", 1)\n(0, \"a'' &\\\", 1)\n");
        assert!(dot(&sample()).contains(r#"0 -> 1 [label="a\" &amp;\\"];"#));
    }
}
