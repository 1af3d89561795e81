//! A text editor. web/ts/editor wraps CodeMirror for it.

use amends_core::api::{Language, Problem, Severity, Span, Utf16};
use serde::Serialize;
use std::cell::RefCell;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::Element;
use yew::prelude::*;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = amends, js_name = Editor)]
    type CodeMirror;

    #[wasm_bindgen(constructor, js_namespace = amends, js_class = "Editor")]
    fn new(
        parent: &Element,
        label: &str,
        hint: &str,
        text: &str,
        on_edit: &Closure<dyn Fn(String, bool)>,
        on_point: &Closure<dyn Fn(Option<u32>)>,
    ) -> CodeMirror;

    #[wasm_bindgen(method, js_name = setText)]
    fn set_text(this: &CodeMirror, text: &str);

    #[wasm_bindgen(method, js_name = forgetEdits)]
    fn forget_edits(this: &CodeMirror);

    #[wasm_bindgen(method, js_name = setLanguage)]
    fn set_language(this: &CodeMirror, name: &str);

    #[wasm_bindgen(method, js_name = setProblems)]
    fn set_problems(this: &CodeMirror, problems: JsValue);

    #[wasm_bindgen(method)]
    fn light(this: &CodeMirror, stretches: JsValue, reveal: bool);

    #[wasm_bindgen(method, js_name = goTo)]
    fn go_to(this: &CodeMirror, offset: u32);

    #[wasm_bindgen(method)]
    fn destroy(this: &CodeMirror);
}

#[derive(PartialEq, Properties)]
pub struct EditorProps {
    /// The accessible name of the text box.
    pub label: &'static str,
    pub text: AttrValue,
    pub on_edit: Callback<String>,
    /// Gets an edit that was made with the whole text selected, in place of `on_edit`.
    #[prop_or_default]
    pub on_overwrite: Option<Callback<String>>,
    /// Changes when the text is another document's. Undo does not lead from one document into another.
    #[prop_or_default]
    pub document: u32,
    #[prop_or_default]
    pub language: Option<Language>,
    /// Shown while the text is empty.
    #[prop_or_default]
    pub hint: &'static str,
    /// Problems of the present text. While there are none to hand, the old marks move with the text.
    #[prop_or_default]
    pub problems: Option<Rc<[Problem]>>,
    #[prop_or_default]
    pub lit: Vec<Span>,
    /// Scroll to what is lit.
    #[prop_or_default]
    pub reveal: bool,
    /// The cursor goes to the first number, an offset, whenever the pair changes.
    #[prop_or_default]
    pub jump: Option<(u32, u32)>,
    /// Gets the offset under the pointer or at the cursor.
    #[prop_or_default]
    pub on_point: Callback<Option<u32>>,
}

impl EditorProps {
    /// Gets the text after an edit, and whether the whole was selected before it.
    fn listener(&self) -> Callback<(String, bool)> {
        let (on_edit, on_overwrite) = (self.on_edit.clone(), self.on_overwrite.clone());
        Callback::from(move |(text, overwrites)| {
            on_overwrite.as_ref().filter(|_| overwrites).unwrap_or(&on_edit).emit(text);
        })
    }
}

/// A stretch of text as CodeMirror wants it.
#[derive(Default, Serialize)]
struct Stretch {
    from: u32,
    to: u32,
    severity: Option<Severity>,
    message: String,
    hint: Option<String>,
}

struct Mounted {
    editor: CodeMirror,
    _on_edit: Closure<dyn Fn(String, bool)>,
    _on_point: Closure<dyn Fn(Option<u32>)>,
}

impl Drop for Mounted {
    fn drop(&mut self) {
        self.editor.destroy();
    }
}

pub struct Editor {
    node: NodeRef,
    mounted: Option<Mounted>,
    offsets: Utf16,
    /// Edits that have not come back as `text` yet. The typing may be ahead of them, so they are not applied.
    echoes: Rc<RefCell<Vec<String>>>,
    /// An edit does not wait for its turn as a message, so it is in the state even if the page is left at once.
    on_edit: Rc<RefCell<Callback<(String, bool)>>>,
}

impl Component for Editor {
    /// Where the user points, in UTF-16 units.
    type Message = Option<u32>;
    type Properties = EditorProps;

    fn create(cx: &Context<Self>) -> Self {
        let offsets = Utf16::new(&cx.props().text);
        let on_edit = Rc::new(RefCell::new(cx.props().listener()));
        Editor { node: NodeRef::default(), mounted: None, offsets, echoes: Rc::default(), on_edit }
    }

    fn update(&mut self, cx: &Context<Self>, units: Option<u32>) -> bool {
        cx.props().on_point.emit(units.map(|at| self.offsets.bytes(at)));
        false
    }

    fn changed(&mut self, cx: &Context<Self>, old: &EditorProps) -> bool {
        if cx.props().text != old.text {
            self.offsets = Utf16::new(&cx.props().text);
        }
        self.on_edit.replace(cx.props().listener());
        self.apply(cx.props(), Some(old));
        false
    }

    fn view(&self, _: &Context<Self>) -> Html {
        html! { <div class="editor" ref={&self.node} /> }
    }

    fn rendered(&mut self, cx: &Context<Self>, first: bool) {
        let Some(parent) = self.node.cast::<Element>().filter(|_| first) else { return };
        let (props, echoes) = (cx.props(), self.echoes.clone());
        let (edited, link) = (self.on_edit.clone(), cx.link().clone());
        let on_edit = Closure::new(move |text: String, overwrites: bool| {
            echoes.borrow_mut().push(text.clone());
            let on_edit = edited.borrow().clone();
            on_edit.emit((text, overwrites));
        });
        let on_point = Closure::new(move |offset: Option<u32>| link.send_message(offset));
        let editor = CodeMirror::new(&parent, props.label, props.hint, &props.text, &on_edit, &on_point);
        self.mounted = Some(Mounted { editor, _on_edit: on_edit, _on_point: on_point });
        self.apply(props, None);
    }
}

impl Editor {
    /// Tells CodeMirror what has changed since the old properties.
    fn apply(&self, new: &EditorProps, old: Option<&EditorProps>) {
        let Some(Mounted { editor, .. }) = &self.mounted else { return };
        let text_changed = old.is_some_and(|old| old.text != new.text);
        if old.is_some_and(|old| old.document != new.document) {
            self.echoes.borrow_mut().clear();
            editor.set_text(&new.text);
            editor.forget_edits();
        } else if text_changed && !self.is_echo(&new.text) {
            editor.set_text(&new.text);
        }
        if old.is_none_or(|old| old.language != new.language) {
            editor.set_language(new.language.map_or("", Language::name));
        }
        if let Some(problems) = &new.problems
            && (text_changed || old.is_none_or(|old| old.problems != new.problems))
        {
            editor.set_problems(to_js(problems.iter().map(|problem| Stretch {
                severity: Some(problem.severity),
                message: problem.message.clone(),
                hint: problem.hint.clone(),
                ..self.stretch(problem.span)
            })));
        }
        if old.is_none_or(|old| old.lit != new.lit) {
            editor.light(to_js(new.lit.iter().map(|&span| self.stretch(span))), new.reveal);
        }
        if let Some((offset, _)) = new.jump.filter(|_| old.is_some_and(|old| old.jump != new.jump)) {
            editor.go_to(self.offsets.units(offset));
        }
    }

    fn is_echo(&self, text: &str) -> bool {
        let mut echoes = self.echoes.borrow_mut();
        let found = echoes.iter().rposition(|echo| echo == text);
        let heard = found.map_or(echoes.len(), |index| index + 1);
        echoes.drain(..heard);
        found.is_some()
    }

    fn stretch(&self, span: Span) -> Stretch {
        Stretch {
            from: self.offsets.units(span.start),
            to: self.offsets.units(span.end),
            ..Stretch::default()
        }
    }
}

fn to_js(stretches: impl Iterator<Item = Stretch>) -> JsValue {
    serde_wasm_bindgen::to_value(&stretches.collect::<Vec<_>>()).expect_throw("stretches are plain data")
}
