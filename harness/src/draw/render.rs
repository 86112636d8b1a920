//! Figures as files: SVG, vector PDF with its font embedded, and PNG.

use std::path::{Path, PathBuf};
use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result, anyhow};
use resvg::{tiny_skia, usvg};

use super::figure::Figure;
use super::page::{self, Width};
use super::pen::FONT;
use crate::formats::output;

const FORMATS: [&str; 3] = ["svg", "pdf", "png"];
const PNG_DPI: f32 = 300.0;
/// usvg counts this many pixels to an inch.
const SVG_DPI: f32 = 96.0;

fn format_of(file: &Path) -> Option<&'static str> {
    FORMATS.into_iter().find(|format| {
        file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(format))
    })
}

/// Reads the name of a figure's file from the command line.
pub fn figure_file(text: &str) -> Result<PathBuf, String> {
    format_of(Path::new(text))
        .map(|_| text.into())
        .ok_or_else(|| "a figure's name must end in .svg, .pdf or .png".into())
}

/// Only our own font is loaded, so the bytes are the same on every machine.
pub fn tree(svg: &str) -> Result<usvg::Tree> {
    static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
        let mut fonts = usvg::fontdb::Database::new();
        fonts.load_font_data(dejavu::sans::regular().to_vec());
        Arc::new(fonts)
    });
    let options = usvg::Options {
        font_family: FONT.into(),
        fontdb: Arc::clone(&FONTS),
        ..usvg::Options::default()
    };
    Ok(usvg::Tree::from_str(svg, &options)?)
}

pub fn convert(svg: &str, format: &str) -> Result<Vec<u8>> {
    match format {
        "pdf" => svg2pdf::to_pdf(
            &tree(svg)?,
            svg2pdf::ConversionOptions::default(),
            svg2pdf::PageOptions { dpi: SVG_DPI },
        )
        .map(sort_resources)
        .map_err(|error| anyhow!("cannot make a PDF: {error}")),
        "png" => {
            let (tree, scale) = (tree(svg)?, PNG_DPI / SVG_DPI);
            let [width, height] = [tree.size().width(), tree.size().height()]
                .map(|side| (side * scale).floor() as u32);
            let mut pixmap =
                tiny_skia::Pixmap::new(width, height).context("the figure has no area")?;
            pixmap.fill(tiny_skia::Color::WHITE);
            resvg::render(
                &tree,
                tiny_skia::Transform::from_scale(scale, scale),
                &mut pixmap.as_mut(),
            );
            png(&pixmap)
        }
        _ => Ok(svg.into()),
    }
}

/// svg2pdf lists a page's resources, a line each, in the order of a hash map. Sorting the lines
/// moves no object, and makes the bytes repeat.
fn sort_resources(pdf: Vec<u8>) -> Vec<u8> {
    let is_resource = |line: &[u8]| {
        line.starts_with(b"    ")
            && line.trim_ascii_start().starts_with(b"/")
            && line.ends_with(b" 0 R\n")
    };
    let mut lines: Vec<&[u8]> = pdf.split_inclusive(|&byte| byte == b'\n').collect();
    lines
        .chunk_by_mut(|one, other| is_resource(one) && is_resource(other))
        .for_each(<[_]>::sort_unstable);
    lines.concat()
}

/// With no alpha channel, and with its resolution, so that it prints at the right size.
fn png(pixmap: &tiny_skia::Pixmap) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, pixmap.width(), pixmap.height());
    let per_metre = (PNG_DPI / 0.0254).round() as u32;
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    encoder.set_filter(png::FilterType::NoFilter);
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    let colours: Vec<u8> = pixmap
        .pixels()
        .iter()
        .flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()])
        .collect();
    encoder.write_header()?.write_image_data(&colours)?;
    Ok(bytes)
}

/// Writes one file, two columns wide, in the format of its extension.
pub fn save(figure: &Figure, file: &Path) -> Result<()> {
    let format = format_of(file).context("unknown figure format")?;
    output::write_file(file, convert(&page::svg(figure, Width::Two)?, format)?)
}

/// Writes the figure in both widths and every format, with its data beside it.
pub fn save_all(figure: &Figure, folder: &Path) -> Result<Vec<PathBuf>> {
    let name = &figure.data.name;
    let mut files = vec![folder.join(format!("{name}.csv"))];
    output::write_file(&files[0], figure.data.csv()?)?;
    for (width, suffix) in [(Width::One, "1col"), (Width::Two, "2col")] {
        let svg = page::svg(figure, width)?;
        for format in FORMATS {
            let file = folder.join(format!("{name}-{suffix}.{format}"));
            output::write_file(&file, convert(&svg, format)?)?;
            files.push(file);
        }
    }
    Ok(files)
}
