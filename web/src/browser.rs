//! The browser's services, mostly through the TypeScript in web/ts.

use js_sys::{Array, Function, Promise, Uint8Array};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{DataTransfer, Element, File, HtmlInputElement};

#[wasm_bindgen(js_namespace = amends)]
extern "C" {
    /// Offers the text to the user as a file.
    pub fn download(name: &str, media_type: &str, text: &str);

    #[wasm_bindgen(catch)]
    pub async fn copy(text: &str) -> Result<(), JsValue>;

    #[wasm_bindgen(catch, js_name = downloadPng)]
    pub async fn download_png(name: &str, svg: &str) -> Result<(), JsValue>;

    #[wasm_bindgen(catch, js_name = copyPng)]
    pub async fn copy_png(svg: &str) -> Result<(), JsValue>;

    #[wasm_bindgen(catch, js_name = fetchText)]
    async fn fetch(path: &str) -> Result<JsValue, JsValue>;

    #[wasm_bindgen(js_name = droppedFiles)]
    pub fn dropped_files(data: &DataTransfer) -> Promise;

    #[wasm_bindgen(js_name = chosenFiles)]
    pub fn chosen_files(input: &HtmlInputElement) -> Promise;

    pub fn reveal(pane: &Element, selector: &str);

    /// A time since 1970, in milliseconds, as the user writes dates.
    pub fn moment(time: f64) -> String;

    pub fn raise(element: &Element);

    pub fn rove(container: &Element, selector: &str, key: &str) -> bool;

    #[wasm_bindgen(js_name = watchNearness)]
    fn watch_nearness(element: &Element, tell: &Closure<dyn Fn(bool)>) -> Function;

    /// Whether the user has selected some text, as a drag does.
    #[wasm_bindgen(js_name = hasSelection)]
    pub fn has_selection() -> bool;

    /// Moves the focus to the first match that can be seen.
    #[wasm_bindgen(js_name = focusOn)]
    pub fn focus_on(selector: &str);

    #[wasm_bindgen(js_name = watchSize)]
    fn watch_size(element: &Element, tell: &Closure<dyn Fn(Vec<i32>)>) -> Function;

    #[wasm_bindgen(js_name = watchFilling)]
    fn watch_filling(element: &Element, tell: &Closure<dyn Fn(bool)>) -> Function;

    #[wasm_bindgen(js_name = watchPlacement)]
    fn watch_placement(list: &Element, tell: &Closure<dyn Fn(bool)>) -> Function;

    #[wasm_bindgen(js_name = watchColumns)]
    fn watch_columns(element: &Element, tell: &Closure<dyn Fn(u32)>) -> Function;
}

/// One of the site's own files.
pub async fn fetch_text(path: &str) -> Option<String> {
    fetch(path).await.ok()?.as_string()
}

/// The files that `dropped_files` or `chosen_files` has promised.
pub async fn files_of(promise: Promise) -> Vec<File> {
    let files = JsFuture::from(promise).await.map(|files| Array::from(&files)).unwrap_or_default();
    files.iter().map(JsCast::unchecked_into).collect()
}

pub async fn bytes_of(file: &File) -> Option<Vec<u8>> {
    Some(Uint8Array::new(&JsFuture::from(file.array_buffer()).await.ok()?).to_vec())
}

/// An observer of an element. Dropping it stops it.
pub struct Watch<T> {
    stop: Function,
    _tell: Closure<dyn Fn(T)>,
}

impl Watch<bool> {
    /// Whether the element is in or near the visible part of its pane.
    pub fn nearness(element: &Element, tell: impl Fn(bool) + 'static) -> Self {
        let tell = Closure::new(tell);
        Watch { stop: watch_nearness(element, &tell), _tell: tell }
    }

    /// Gives the window to the pane around the element, and tells when the user ends that.
    pub fn filling(element: &Element, tell: impl Fn(bool) + 'static) -> Self {
        let tell = Closure::new(tell);
        Watch { stop: watch_filling(element, &tell), _tell: tell }
    }

    /// Keeps a menu's list by its button and inside the window. It has nothing to tell.
    pub fn placement(list: &Element) -> Self {
        let tell = Closure::new(|_: bool| ());
        Watch { stop: watch_placement(list, &tell), _tell: tell }
    }
}

impl Watch<Vec<i32>> {
    /// The element's width and greatest height, in the pixels of the usual type.
    pub fn size(element: &Element, tell: impl Fn(Vec<i32>) + 'static) -> Self {
        let tell = Closure::new(tell);
        Watch { stop: watch_size(element, &tell), _tell: tell }
    }
}

impl Watch<u32> {
    /// How many characters of code fit across the element.
    pub fn columns(element: &Element, tell: impl Fn(u32) + 'static) -> Self {
        let tell = Closure::new(tell);
        Watch { stop: watch_columns(element, &tell), _tell: tell }
    }
}

impl<T> Drop for Watch<T> {
    fn drop(&mut self) {
        let _ = self.stop.call0(&JsValue::NULL);
    }
}
