use crate::analysis::Verdict;
use crate::bpel::generate;
use crate::bpel::generate_data::with_data;
use crate::bpel::semantics::{Detail, State, shorthand};
use crate::bpel::{Machine, read};
use crate::graph::{Explorer, Search};
use crate::model::{Limit, Options, Semantics, Steps};
use crate::testing::{same_traces, trace_lines};
use std::rc::Rc;

fn precise() -> Options {
    Options { precise: true, ..Options::default() }
}

/// The hard cases' shorthand, where `{x:=e}` assigns and `=a` replies. Its variables are typed by their names.
fn machine(body: &str) -> Machine {
    let word = |word: &str| match (
        word.strip_prefix('{').and_then(|it| it.split_once(":=")),
        word.strip_prefix('='),
    ) {
        (Some((to, from)), _) => {
            format!(
                "<assign><copy><from>{}</from><to>${to}</to></copy></assign>",
                from.trim_end_matches('}').replace('_', " ")
            )
        }
        (_, Some(operation)) if !operation.is_empty() => {
            format!(r#"<reply partnerLink="p" operation="{operation}"/>"#)
        }
        _ => word.into(),
    };
    let body: Vec<String> = body.split_whitespace().map(word).collect();
    let variables = r#"<variables><variable name="i" type="xsd:int"/><variable name="n" type="xsd:int"/>
        <variable name="b" type="xsd:boolean"/><variable name="s" type="xsd:string"/>
        <variable name="m" messageType="t:M"/><variable name="copy" messageType="t:M"/></variables>"#;
    let text = shorthand(&format!("{variables} <sequence> {} </sequence>", body.join(" ")));
    Machine::new(Rc::new(read(&text).0.unwrap()), &precise())
}

fn traces(body: &str, search: Search) -> Vec<String> {
    let short =
        |trace: &String| trace.replace("invoke.p.", "").replace("receive.p.", "?").replace("reply.p.", "=");
    let mut traces: Vec<String> = trace_lines(machine(body), search).iter().map(short).collect();
    traces.sort();
    traces
}

fn when(condition: &str, body: &str) -> String {
    format!("<if><condition>{condition}</condition><sequence> {body} </sequence></if>")
}

fn repeat(condition: &str, body: &str) -> String {
    format!("<while><condition>{condition}</condition><sequence> {body} </sequence></while>")
}

fn each(last: &str, parallel: &str, body: &str) -> String {
    format!(
        r#"<forEach counterName="j" parallel="{parallel}"><startCounterValue>1</startCounterValue>
           <finalCounterValue>{last}</finalCounterValue><scope><sequence> {body} </sequence></scope></forEach>"#
    )
}

fn catching(fault: &str, handler: &str, body: &str) -> String {
    format!(
        r#"<scope><faultHandlers><catch faultName="{fault}"><sequence> {handler} </sequence></catch></faultHandlers>
           <sequence> {body} </sequence></scope>"#
    )
}

#[test]
fn the_process_s_own_data_decide_its_conditions_and_all_else_goes_both_ways() {
    let twice = |condition: &str, between: &str| {
        format!("{} {between} {}", when(condition, "!a"), when(condition, "!b"))
    };
    let either = "completed, a completed, b completed, a b completed";
    let snapshot = format!(
        r#"<scope><variables><variable name="own" type="xsd:int"/></variables><compensationHandler> {} </compensationHandler>
           {{own:=$j}} </scope>"#,
        when("$own = 1", "!first")
    );
    for (body, expected) in [
        (twice("$n > 1", ""), "completed, a b completed"),
        (twice("$n > 1", "{n:=$i}"), either),
        (twice("$n > 1", "<opaqueActivity/>"), either),
        (twice("t:random() > 1", ""), either),
        (twice("$m.p/t:x[1] = 1", "{s:='x'}"), "completed, a b completed"),
        (twice("$m.p/t:x = 1", "{m.p/t:y:=1}"), "completed, a b completed"),
        (twice("$m.p/t:x = 1", "{m.p/*[1]:=1}"), either),
        (format!("{} {}", when("$n = 1", "!a"), when("$n!=1", "!b")), "a completed, b completed"),
        (
            format!("{{s:='new'}} {{m.p/t:x:=$s}} {{copy:=$m}} {}", when("$copy.p/t:x = 'new'", "!a")),
            "a completed",
        ),
        (format!("{{m.p:=false()}} {}", when("$m.p", "!a")), "completed, a completed"),
        (
            format!(
                r#"{{n:=1}} <receive partnerLink="p" operation="r" variable="n"/> {}"#,
                when("$n = 1", "!a")
            ),
            "?r completed, ?r a completed",
        ),
        (
            format!(
                r#"{{n:=1}} <receive partnerLink="p" operation="r" bpelx:headerVariable="n"/> {}"#,
                when("$n = 1", "!a")
            ),
            "?r completed, ?r a completed",
        ),
        (format!("{{i:=0}} {}", repeat("3 > $i", "!a {i:=$i+1}")), "a a a completed"),
        (
            format!("{{i:=0}} {} ^f", repeat("3 > $i", "[A a] {i:=$i+1}")),
            "a a a undo_a undo_a undo_a faulted",
        ),
        (
            format!("{{b:=false()}} <flow> {{b:=true()}} {} </flow>", when("$b", "!a")),
            "completed, a completed",
        ),
        (each("4", "no", &when("$j mod 2 = 0", "!a")), "a a completed"),
        (each("3", "yes", "!a"), "a a a completed"),
        (each("$n", "no", "!a"), "completed, a completed, a a completed"),
        (format!("{} ^f", each("3", "no", &snapshot)), "first faulted"),
        (catching("selectionFailure", "!h", "{i:=$m.p/t:x} !a"), "a completed, h completed"),
        (catching("selectionFailure", "!h", "{i:=1} !a"), "a completed"),
        ("?r =r =r".into(), "?r =r faulted"),
        ("?r ?r =r".into(), "?r ?r faulted"),
        (catching("conflictingRequest", "=r =r", "?r ?r"), "?r ?r =r =r completed"),
        (format!("?r {}", when("$b", "=r")), "?r faulted, ?r =r completed"),
        (
            catching("conflictingReceive", "!h", "<flow> ?r <sequence> <empty/> ?r </sequence> </flow>"),
            // The other receive may take a message too, before the fault reaches the scope.
            "?r h completed, ?r ?r h completed, ?r ?r completed",
        ),
    ] {
        let mut expected: Vec<&str> = expected.split(", ").collect();
        expected.sort();
        assert_eq!(traces(&body, Search::Full), expected, "{body}");
        assert_eq!(traces(&body, Search::Reduced), expected, "{body}");
    }
}

#[test]
fn a_counter_with_too_many_values_becomes_unknown_and_a_dead_flag_is_forgotten() {
    let counting = format!("{{i:=0}} {} !a", repeat("100000 > $i", "{i:=$i+1}"));
    let flag = |number| {
        let name = format!("flag{number}");
        format!(
            "{{{name}:='no'}} {} {}",
            when("t:f()", &format!("{{{name}:='yes'}}")),
            when(&format!("${name} = 'yes'"), "!a")
        )
    };
    for body in [counting, (0..40).map(flag).collect::<Vec<_>>().join(" ")] {
        let graph = crate::testing::graph(machine(&body), Search::Reduced);
        assert!(
            graph.len() < 400 && graph.states().any(|state| graph.ending(state).is_some()),
            "{}",
            graph.len()
        );
    }
}

#[test]
fn the_reduced_search_keeps_the_traces_and_raised_faults_of_random_processes_with_data() {
    let mut compared = 0;
    for seed in generate::seeds() {
        let text = with_data(seed);
        let process = Rc::new(read(&text).0.unwrap());
        let options = Options { partner_faults: seed % 8 == 0, bound: 1, ..precise() };
        let detail = Detail { marks: seed % 2 == 0, ..Detail::default() };
        let search = |search| {
            Explorer::new(Box::new(Machine::with_detail(process.clone(), &options, detail)), search, 5_000)
        };
        let verdict = same_traces(search(Search::Full), search(Search::Reduced));
        assert!(!matches!(verdict, Verdict::Fails(_)), "seed {seed}: {verdict:?}\n{text}");
        compared += usize::from(verdict == Verdict::Holds);
    }
    assert!(compared * 10 > generate::seeds().count() * 8, "only {compared} were small enough");
}

#[test]
fn words_that_are_no_state_leave_the_search_incomplete() {
    let mut machine = machine("!a");
    let mut steps = Steps::default();
    assert_eq!(State::unpack(&[u32::MAX]), None);
    machine.steps(&[u32::MAX], &mut steps);
    assert_eq!((steps.len(), machine.limit()), (0, Some(Limit::Size)));
}

#[test]
fn embedded_java_changes_only_the_variables_that_it_names() {
    let runs = |java: &str| {
        let body = format!("{{i:=1}} <exec>{java}</exec> <if><condition>$i=1</condition><exit/></if>");
        traces(&body, Search::Full).len()
    };
    assert_eq!(runs(r#"setVariableData("n",2);"#), 1);
    for java in
        [r#"setVariableData("i",2);"#, r#"setVariableData("n"+k,2);"#, "getVariableData(name);", "run();"]
    {
        assert_eq!(runs(java), 2, "{java}");
    }
}
