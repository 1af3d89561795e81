//! Random texts with many parallel branches, in every language.
//!
//! In a pattern, `%` stands for a part, `#` for the name of an event, which is mostly new, and `@` for a number that the
//! pattern has to itself.

use crate::bpel::semantics::shorthand;
use fastrand::Rng;

pub struct Grammar {
    whole: &'static [&'static str],
    leaves: &'static [&'static str],
    forms: &'static [&'static str],
    finish: fn(&str) -> String,
}

struct Writer<'a> {
    grammar: &'a Grammar,
    rng: Rng,
    events: usize,
    patterns: usize,
}

impl Grammar {
    pub fn text(&self, seed: u64) -> String {
        let mut writer = Writer { grammar: self, rng: Rng::with_seed(seed), events: 0, patterns: 0 };
        (self.finish)(&writer.fill(self.whole, 2 + seed as usize % 5))
    }
}

impl Writer<'_> {
    fn fill(&mut self, patterns: &[&str], size: usize) -> String {
        let pattern = patterns[self.rng.usize(..patterns.len())];
        self.patterns += 1;
        let number = self.patterns;
        let mut sizes = vec![0; pattern.matches('%').count()];
        for _ in 0..size {
            self.rng.choice(0..sizes.len()).into_iter().for_each(|part| sizes[part] += 1);
        }
        let mut text = String::new();
        for letter in pattern.chars() {
            match letter {
                '%' => text += &self.part(sizes.pop().unwrap()),
                '#' => text += &self.event(),
                '@' => text += &number.to_string(),
                _ => text.push(letter),
            }
        }
        text
    }

    fn part(&mut self, size: usize) -> String {
        self.fill(if size == 0 { self.grammar.leaves } else { self.grammar.forms }, size.saturating_sub(1))
    }

    fn event(&mut self) -> String {
        self.events += 1;
        let is_old = self.rng.u8(..12) == 0;
        format!("e{}", if is_old { self.rng.usize(1..=self.events) } else { self.events })
    }
}

pub const BPEL: Grammar = Grammar {
    whole: &[
        "<flow> % % </flow>",
        "<sequence><flow> % % </flow> ^f </sequence>",
        "<flow> % % <if><condition>$c</condition> ^f </if></flow>",
        "<faultHandlers><catchAll><sequence><compensate/> !# </sequence></catchAll></faultHandlers>
         <sequence> % <if><condition>$c</condition> ^f </if></sequence>",
    ],
    leaves: &["!#", "!#", "!#", "?#", "[S@ #]", "[S@ #]", "[S@ #]", "<empty/>", "<sequence> !# ^g </sequence>"],
    forms: &[
        "<flow> % % </flow>",
        "<flow> % % </flow>",
        "<sequence> % % </sequence>",
        "<sequence> % % </sequence>",
        "<if><condition>$c</condition> % </if>",
        "<if><condition>$c</condition> % <else> % </else></if>",
        "<if><condition>$c</condition><exit/><else> % </else></if>",
        "<while><condition>$c</condition> % </while>",
        "<while><condition>$c</condition><sequence> % !# </sequence></while>",
        "<pick><onMessage partnerLink='p' operation='#'> % </onMessage><onAlarm><for>1</for><empty/></onAlarm></pick>",
        "<scope> % </scope>",
        "<scope isolated='yes'> % </scope>",
        "<scope><compensationHandler> % </compensationHandler> % </scope>",
        "<scope><compensationHandler><flow><compensate/> !# </flow></compensationHandler> % </scope>",
        "<scope><terminationHandler> !# </terminationHandler> % </scope>",
        "<scope><faultHandlers><catchAll> % </catchAll></faultHandlers><sequence> % ^f </sequence></scope>",
        "<scope><faultHandlers><catchAll><compensate/></catchAll></faultHandlers><flow> % ^f </flow></scope>",
        "<scope><faultHandlers><catchAll><sequence><compensateScope target='A@'/><compensate/></sequence></catchAll>
         </faultHandlers><sequence><flow> [A@ #] % </flow> ^f </sequence></scope>",
        "<scope><eventHandlers><onEvent partnerLink='p' operation='#'><scope> % </scope></onEvent></eventHandlers>
         % </scope>",
        "<forEach parallel='yes' counterName='i'><startCounterValue>1</startCounterValue>
         <finalCounterValue>$n</finalCounterValue><completionCondition><branches>1</branches></completionCondition>
         <scope> % </scope></forEach>",
        "<flow><links><link name='l@'/></links><sequence> -l@ % </sequence> % <sequence> +l@ % </sequence></flow>",
        "<flow><links><link name='l@'/></links><flow> % <if><condition>$c</condition><sequence> +l@ !# </sequence></if>
         </flow><flow><sequence> -l@ % </sequence> !# </flow></flow>",
    ],
    finish: shorthand,
};

/// Processes as engineers write them: event handlers that answer, cancel and exit, beside branches that share data.
pub const APPLICATION: Grammar = Grammar {
    whole: &[
        "<eventHandlers><onEvent partnerLink='p' operation='ask'><scope><sequence><reply partnerLink='p' operation='ask'/> ^f
         </sequence></scope></onEvent></eventHandlers> %",
        "<scope><faultHandlers><catchAll><sequence><compensate/> !# </sequence></catchAll></faultHandlers>
         <eventHandlers><onEvent partnerLink='p' operation='ask'><scope><reply partnerLink='p' operation='ask'/></scope></onEvent>
         <onEvent partnerLink='p' operation='#'><scope><sequence> % ^f </sequence></scope></onEvent></eventHandlers> % </scope>",
        "<flow> % % <sequence> % <exit/></sequence></flow>",
        "<sequence><scope><faultHandlers><catchAll><compensate/></catchAll></faultHandlers>
         <flow> % % <if><condition>$c</condition> ^f </if></flow></scope><if><condition>$n = 1</condition> !# </if></sequence>",
    ],
    leaves: &[
        "!#",
        "!#",
        "[S@ #]",
        "^g",
        "<assign><copy><from>1</from><to variable='n'/></copy></assign>",
        "<assign><copy><from>2</from><to variable='n'/></copy></assign>",
        "<sequence> ?r@ <reply partnerLink='p' operation='r@'/></sequence>",
    ],
    forms: &[
        "<flow> % % </flow>",
        "<sequence> % % </sequence>",
        "<sequence> % % </sequence>",
        "<if><condition>$n = 1</condition> % <else> % </else></if>",
        "<scope><terminationHandler> !# </terminationHandler> % </scope>",
        "<scope><faultHandlers><catchAll> % </catchAll></faultHandlers> % </scope>",
        "<scope><faultHandlers><catchAll><flow> % ^f </flow></catchAll></faultHandlers> ^g </scope>",
        "<scope><eventHandlers><onAlarm><for>1</for><scope> % </scope></onAlarm></eventHandlers> % </scope>",
        "<scope><eventHandlers><onEvent partnerLink='p' operation='q@'><scope><sequence> %
         <reply partnerLink='p' operation='q@'/></sequence></scope></onEvent></eventHandlers> % </scope>",
    ],
    finish: |body| {
        let variable = "<variable name='n' type='x:int' xmlns:x='http://www.w3.org/2001/XMLSchema'/>";
        shorthand(&format!("<variables> {variable} </variables> {body}"))
    },
};

pub const CCSP: Grammar = Grammar {
    whole: &[
        "(% || %) ; #",
        "[ SKIP / THROW ; (% / # || % / #) ; (THROW [] SKIP) ]",
        "[ (YIELD ; % ; SKIP / #) || % / % || (# ; (THROW [] SKIP)) ]",
        "Loop = again ; % ; Loop [] SKIP\nLoop || %",
    ],
    leaves: &["#", "#", "#", "#", "#", "SKIP", "YIELD", "(# ; THROW)"],
    forms: &[
        "(% || %)",
        "(% || %)",
        "(% ; %)",
        "(% [] %)",
        "(% [] SKIP)",
        "(% |> %)",
        "((% ; s@) [| s@ |] (s@ ; %))",
        "((% ; s@) [| s@ |] %)",
        "[ (% / # || % / #) ; THROW ]",
        "[ % / % || THROW ]",
        "[ (% / # ; # / #) || % ]",
    ],
    finish: str::to_owned,
};

pub const BPEL0: Grammar = Grammar {
    whole: &["(% || %) ; inv #", "{| % || % : inv # |}", "termination none\n% || %"],
    leaves: &[
        "inv #",
        "inv #",
        "inv #",
        "(skip ; inv # ; skip)",
        "skip",
        "x := 1",
        "(inv # ; throw)",
        "(throw |~| skip)",
    ],
    forms: &[
        "(% || %)",
        "(% || %)",
        "(% ; %)",
        "(% |~| %)",
        "(% <| x = 1 |> %)",
        "(m@ := true ; (m@) * (% |~| m@ := false))",
        "(rec # -> % [] wait 0 -> skip)",
        "{| % : % |}",
        "({ % ? % : throw }n@ ; (undo n@ || inv #))",
        "{| { skip ; inv # ; skip ? inv # : throw }n@ || (% ; throw) : undo n@ |}",
        "((% links {l@ := true}) ||{l@} % || (join (l@) %))",
        "((% links {l@ := x = 0}) ||{l@} (inv # <| l@ |> %))",
        "(((inv # links {l@ := true}) || %) ||{l@} ((join (l@) inv #) |~| %))",
    ],
    finish: str::to_owned,
};

pub const WEBPI: Grammar = Grammar {
    whole: &["ending completed = d\nw<> | % | %", "w<> | k<> | % | %", "event v\nw<> | v<> | % | %"],
    leaves: &["w()[#].(w<> | d<>)", "w()[#].w<>", "(new c)(c<> | c()[#].0)", "t<>", "k<>", "v().0", "w().0"],
    forms: &[
        "(% | %)",
        "w()[#].(w<> | %)",
        "w()[#].(w<> | %)",
        "(new y)(w()[#].(w<> | y<>) | y().%)",
        "(new y, z)(w()[#].(w<> | y<>) | w()[#].(w<> | z<>) | z().y().%)",
        "(new c)(c<> | c().% + c().%)",
        "k().(k<> | %)",
        "k()[#].%",
        "<| % ; % |>t",
        "<| (new n) n().0 | % ; w()[#].w<> |>t",
        "(new u)(p<u> | u().% | w()[#].(w<> | p(r).r<>))",
    ],
    finish: str::to_owned,
};
