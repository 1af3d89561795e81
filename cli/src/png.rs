//! A picture as PNG, for slide programs that take no SVG.

use amends_core::api::{Drawing, Rejection};
use resvg::tiny_skia::{Pixmap, Transform};
use resvg::usvg::fontdb::Database;
use resvg::usvg::{Options, Tree};

/// A picture is drawn this many times its size, so that it stays sharp on a projector.
const SCALE: f32 = 3.0;
const MAX_PIXELS: f32 = 16e6;
/// Fonts that have the signs of the calculi. They stand in where a system lacks those that the picture names.
const SANS_SERIF: [&str; 3] = ["DejaVu Sans", "Noto Sans", "Arial"];

pub fn png(drawing: &Drawing) -> Result<Vec<u8>, Rejection> {
    let mut options = Options::default();
    load_fonts(options.fontdb_mut())?;
    let tree = Tree::from_str(&drawing.svg(), &options).map_err(failure)?;
    let size = tree.size();
    let scale = SCALE.min((MAX_PIXELS / (size.width() * size.height())).sqrt());
    let pixels = Pixmap::new((size.width() * scale) as u32, (size.height() * scale) as u32);
    let mut pixels = pixels.ok_or_else(|| failure("the picture is empty"))?;
    resvg::render(&tree, Transform::from_scale(scale, scale), &mut pixels.as_mut());
    pixels.encode_png().map_err(failure)
}

fn load_fonts(fonts: &mut Database) -> Result<(), Rejection> {
    fonts.load_system_fonts();
    let families: Vec<String> =
        fonts.faces().filter_map(|face| face.families.first()).map(|(name, _)| name.clone()).collect();
    let preferred = SANS_SERIF.iter().find_map(|wanted| families.iter().find(|family| family == wanted));
    let family = preferred.or(families.first()).ok_or_else(|| failure("this system has no font"))?;
    fonts.set_sans_serif_family(family);
    // The renderer's last resort, for a text none of whose fonts it finds.
    fonts.set_serif_family(family);
    Ok(())
}

fn failure(why: impl std::fmt::Display) -> Rejection {
    Rejection::because("file", format!("no PNG could be made: {why}; --format svg gives the same picture"))
}
