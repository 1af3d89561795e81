//! A drawing with pan and zoom. Its shapes become elements one by one, so text stays text.

use super::export::save_svg;
use crate::widgets::{FillButton, when};
use amends_core::api::{Drawing, Part, Point, Reference, Shape};
use std::ops::Range;
use std::rc::Rc;
use wasm_bindgen::prelude::*;
use web_sys::Element;
use yew::prelude::*;
use yew::virtual_dom::VTag;

#[wasm_bindgen(js_namespace = amends)]
extern "C" {
    /// See web/ts/viewport.ts.
    type Viewport;

    #[wasm_bindgen(constructor)]
    fn new(frame: &Element, svg: &Element) -> Viewport;
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(method)]
    fn show(this: &Viewport, x: i32, y: i32);

    #[wasm_bindgen(method)]
    fn zoom(this: &Viewport, factor: f64);

    #[wasm_bindgen(method)]
    fn refresh(this: &Viewport);

    #[wasm_bindgen(method)]
    fn fit(this: &Viewport);

    #[wasm_bindgen(method)]
    fn destroy(this: &Viewport);
}

#[derive(PartialEq, Properties)]
pub struct CanvasProps {
    pub drawing: Rc<Drawing>,
    /// With `fills` it takes the height that there is. Otherwise it is as high as it needs, up to a limit.
    #[prop_or_default]
    pub class: Classes,
    /// The positions of the parts whose boxes are lit. The first is kept in view if `follows_light` is set.
    #[prop_or_default]
    pub lit: Vec<usize>,
    #[prop_or_default]
    pub follows_light: bool,
    #[prop_or_default]
    pub on_pick: Callback<Reference>,
    #[prop_or_default]
    pub on_point: Callback<Option<Reference>>,
    /// What is saved, where a file must say more than the drawing does on the page.
    #[prop_or_default]
    pub for_a_file: Option<Rc<Drawing>>,
    /// More tools, which stand before its own.
    #[prop_or_default]
    pub children: Html,
}

#[component]
pub fn Canvas(props: &CanvasProps) -> Html {
    let CanvasProps { drawing, class, lit, follows_light, on_pick, on_point, for_a_file, children } = props;
    let (frame, svg, viewport) = (use_node_ref(), use_node_ref(), use_mut_ref(|| None));
    use_effect_with((frame.clone(), svg.clone()), {
        let viewport = viewport.clone();
        move |(frame, svg)| {
            viewport.replace(frame.cast().zip(svg.cast()).map(|(frame, svg)| Viewport::new(&frame, &svg)));
            move || viewport.take().iter().for_each(Viewport::destroy)
        }
    });
    let Drawing { title, width, height, parts, focus, .. } = &**drawing;
    let spots: Vec<Shape> = lit.iter().filter_map(|&part| spot(parts.get(part)?)).collect();
    // Badges come last in a drawing, and stay in front of the lights.
    let badges = parts.iter().position(|part| part.class.starts_with("status-badge")).unwrap_or(parts.len());
    let home = focus.unwrap_or(Point { x: width / 2, y: 0 });
    let followed = match spots.first().filter(|_| *follows_light) {
        Some(Shape::Box(_, area, _)) => Some(Point { x: area.x + area.width.min(240) / 2, y: area.y + 24 }),
        _ => None,
    };
    let show = {
        let viewport = viewport.clone();
        Callback::from(move |at: Point| {
            viewport.borrow().iter().for_each(|viewport| viewport.show(at.x, at.y))
        })
    };
    use_effect_with(home, {
        let show = show.clone();
        move |&home| show.emit(home)
    });
    use_effect_with((*width, *height), {
        let viewport = viewport.clone();
        move |_| viewport.borrow().iter().for_each(Viewport::refresh)
    });
    use_effect_with(followed, move |followed| followed.iter().for_each(|&at| show.emit(at)));

    let reference = |drawing: &Drawing, event: MouseEvent| {
        let part = event.target_dyn_into::<Element>()?.closest("[data-part]").ok()??;
        drawing.parts.get(part.get_attribute("data-part")?.parse::<usize>().ok()?)?.refers
    };
    let (picked, pointed) = (drawing.clone(), drawing.clone());
    let saved = for_a_file.as_ref().unwrap_or(drawing).clone();
    let onclick = when(on_pick, move |event| reference(&picked, event));
    let onmouseover = on_point.reform(move |event| reference(&pointed, event));
    let tool = |text: &'static str, label: &'static str, act: fn(&Viewport)| {
        let viewport = viewport.clone();
        let onclick = move |_| viewport.borrow().iter().for_each(act);
        html! { <button aria-label={label} title={label} {onclick}>{text}</button> }
    };
    html! {
        <div class={classes!("canvas", class.clone())}>
            <div class="canvas-frame" ref={frame} tabindex="0">
                <svg class="drawing" ref={svg} role="img" aria-label={title.clone()} viewBox={format!("0 0 {width} {height}")}
                    {onclick} {onmouseover} onmouseleave={on_point.reform(|_| None)}>
                    <Parts {drawing} range={0..badges} />
                    <g>{for spots.iter().map(shape)}</g>
                    <Parts {drawing} range={badges..parts.len()} />
                </svg>
            </div>
            // The viewport writes here the names of the scopes whose titles are out of view.
            <p class="canvas-where" aria-hidden="true" />
            <div class="canvas-tools">
                <div class="zoom">
                    {tool("−", "Zoom out", |viewport| viewport.zoom(0.8))}
                    {tool("+", "Zoom in", |viewport| viewport.zoom(1.25))}
                    {tool("Fit", "Fit", Viewport::fit)}
                    <button title="Save as SVG" onclick={move |_| save_svg(&saved)}>{"SVG"}</button>
                </div>
                {children.clone()}
                <FillButton what="this picture" />
            </div>
        </div>
    }
}

/// The part's box, as a light to put over it.
fn spot(part: &Part) -> Option<Shape> {
    let Some(&Shape::Box(_, area, radius)) = part.shapes.first() else { return None };
    Some(Shape::Box("spot".into(), area, radius))
}

#[derive(PartialEq, Properties)]
struct PartsProps {
    drawing: Rc<Drawing>,
    range: Range<usize>,
}

/// Apart from the canvas, so that a moving light does not redraw it.
#[component]
fn Parts(PartsProps { drawing, range }: &PartsProps) -> Html {
    let part = |(index, part): (usize, &Part)| {
        html! {
            <g class={part.class.clone()} data-part={part.refers.map(|_| index.to_string())}>
                if !part.hint.is_empty() { <title>{&part.hint}</title> }
                {for part.shapes.iter().map(shape)}
            </g>
        }
    };
    html! { <g>{for range.clone().zip(&drawing.parts[range.clone()]).map(part)}</g> }
}

fn shape(shape: &Shape) -> Html {
    let element = shape.element();
    let mut tag = VTag::new(element.tag);
    element.attributes.into_iter().for_each(|(name, value)| tag.add_attribute(name, value));
    if !element.text.is_empty() {
        tag.add_child(element.text.into());
    }
    tag.into()
}
