//! Panels to pixels. They are drawn at twice the size and then averaged down, for smooth edges.

use super::axis::Axis;
use super::{Mark, Panel, Trace};
use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use std::io;

type Canvas<'a> = DrawingArea<BitMapBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn std::error::Error + Send + Sync>>;

/// One panel, and the edges of its plot, in drawn pixels.
const SIZE: (u32, u32) = (2400, 560);
const LEFT: i32 = 190;
const RIGHT: i32 = 2340;
const TOP: i32 = 84;
const BOTTOM: i32 = 450;
/// Half the width of a line.
const PEN: usize = 1;

const FONT: &str = "convelope";
const INK: RGBColor = RGBColor(10, 14, 22);
const GRID: RGBColor = RGBColor(226, 229, 234);
const FAINT: RGBColor = RGBColor(168, 175, 186);
/// Okabe and Ito's colours, which stay apart for colour-blind readers.
const COLOURS: [RGBColor; 6] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
];

/// Rows of RGB bytes, and the width and height.
pub(super) fn picture(panels: &[Panel]) -> io::Result<(Vec<u8>, (u32, u32))> {
    plotters::style::register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
        .map_err(|_| io::Error::other("the built-in font cannot be read"))?;
    let row_bytes = 3 * SIZE.0 as usize;
    let mut pixels = Vec::new();
    for panel in panels {
        let mut large = vec![255; row_bytes * SIZE.1 as usize];
        draw_panel(&BitMapBackend::with_buffer(&mut large, SIZE).into_drawing_area(), panel)
            .map_err(io::Error::other)?;
        for rows in large.chunks(2 * row_bytes) {
            pixels.extend((0..row_bytes / 2).map(|byte| {
                let first = byte / 3 * 6 + byte % 3;
                let four = [0, 3, row_bytes, row_bytes + 3].map(|at| u32::from(rows[first + at]));
                (four.iter().sum::<u32>() / 4) as u8
            }));
        }
    }
    Ok((pixels, (SIZE.0 / 2, SIZE.1 / 2 * panels.len() as u32)))
}

fn draw_panel(canvas: &Canvas, panel: &Panel) -> Drawn {
    let (x, y) = axes(panel);
    let points = || panel.traces.iter().flat_map(|trace| &trace.points);
    let least_x_step = if points().all(|(x, _)| x.fract() == 0.0) { 1.0 } else { 0.0 };
    for (pixel, label) in x.ticks(14, least_x_step) {
        canvas.draw(&Rectangle::new([(pixel - 1, TOP), (pixel + 1, BOTTOM)], GRID.filled()))?;
        write(canvas, &label, &font(28, HPos::Center), (pixel, BOTTOM + 26))?;
    }
    for (pixel, label) in y.ticks(7, 0.0) {
        canvas.draw(&Rectangle::new([(LEFT, pixel - 1), (RIGHT, pixel + 1)], GRID.filled()))?;
        write(canvas, &label, &font(28, HPos::Right), (LEFT - 14, pixel))?;
    }
    canvas.draw(&Rectangle::new([(LEFT, TOP), (RIGHT, BOTTOM)], FAINT))?;
    write(canvas, &panel.title, &font(40, HPos::Left), (LEFT, TOP - 38))?;
    write(canvas, &panel.x_label, &font(30, HPos::Center), ((LEFT + RIGHT) / 2, BOTTOM + 70))?;
    let upright = font(30, HPos::Center).transform(FontTransform::Rotate270);
    write(canvas, &panel.y_label, &upright, (40, (TOP + BOTTOM) / 2))?;

    let (mut colours, mut legend) = (COLOURS.into_iter().cycle(), Vec::new());
    for trace in &panel.traces {
        let colour = if trace.faint { FAINT } else { colours.next().unwrap_or(INK) };
        match trace.mark {
            Mark::Line => draw_line(canvas, trace, (&x, &y), colour)?,
            Mark::Stems => draw_stems(canvas, trace, (&x, &y), colour)?,
        }
        legend.extend((!trace.name.is_empty()).then_some((&trace.name, colour)));
    }
    let (mut right, middle, style) = (RIGHT, TOP - 34, font(30, HPos::Left));
    for (name, colour) in legend.into_iter().rev() {
        let left = right - canvas.estimate_text_size(name, &style)?.0 as i32;
        write(canvas, name, &style, (left, middle))?;
        let swatch = [(left - 44, middle - 3), (left - 12, middle + 5)];
        canvas.draw(&Rectangle::new(swatch, colour.filled()))?;
        right = left - 80;
    }
    Ok(())
}

fn axes(panel: &Panel) -> (Axis, Axis) {
    let points = || panel.traces.iter().flat_map(|trace| &trace.points);
    let has_stems = panel.traces.iter().any(|trace| trace.mark == Mark::Stems);
    let x = match panel.x_range {
        Some((from, to)) => Axis::new([from, to].into_iter(), 0.0, panel.log_x, (LEFT, RIGHT)),
        None => {
            let spare = if has_stems { 0.02 } else { 0.0 };
            Axis::new(points().map(|&(x, _)| x), spare, panel.log_x, (LEFT, RIGHT))
        }
    };
    let y = match panel.y_range {
        Some((from, to)) => Axis::new([from, to].into_iter(), 0.0, false, (BOTTOM, TOP)),
        None => {
            let shown = points().filter(|point| is_across(x.pixel(point.0))).map(|&(_, y)| y);
            Axis::new(shown.chain(has_stems.then_some(0.0)), 0.08, false, (BOTTOM, TOP))
        }
    };
    (x, y)
}

fn is_across(x_pixel: f64) -> bool {
    (LEFT..=RIGHT).contains(&(x_pixel.round() as i32))
}

fn font(size: u32, across: HPos) -> TextStyle<'static> {
    (FONT, size).into_font().color(&INK).pos(Pos::new(across, VPos::Center))
}

/// The font is a light one, so it is struck twice.
fn write(canvas: &Canvas, text: &str, style: &TextStyle, (x, y): (i32, i32)) -> Drawn {
    Ok((0..2).try_for_each(|offset| canvas.draw_text(text, style, (x + offset, y)))?)
}

/// Fills, in each column of pixels, the span that the line covers there. That draws a slow curve
/// and a dense waveform alike.
fn draw_line(canvas: &Canvas, trace: &Trace, (x, y): (&Axis, &Axis), colour: RGBColor) -> Drawn {
    const NO_SPAN: (f64, f64) = (f64::INFINITY, f64::NEG_INFINITY);
    let join = |a: (f64, f64), b: &(f64, f64)| (a.0.min(b.0), a.1.max(b.1));
    let mut spans = vec![NO_SPAN; RIGHT as usize + PEN + 1];
    let pixels = trace.points.iter().map(|point| (x.pixel(point.0), y.pixel(point.1)));
    let pixels: Vec<_> = pixels.filter(|(x, _)| x.is_finite()).collect();
    for (&(x0, y0), &(x1, y1)) in pixels.iter().zip(pixels.iter().skip(1).chain(pixels.last())) {
        for column in (x0 as i32).max(LEFT)..=(x1 as i32).min(RIGHT) {
            let at =
                |edge: i32| y0 + (y1 - y0) * ((f64::from(edge) - x0) / (x1 - x0)).clamp(0.0, 1.0);
            let (a, b) = if x1 > x0 { (at(column), at(column + 1)) } else { (y0, y1) };
            spans[column as usize] = join(spans[column as usize], &(a.min(b), a.max(b)));
        }
    }
    for column in LEFT..=RIGHT {
        let (top, bottom) = spans[column as usize - PEN..][..=2 * PEN].iter().fold(NO_SPAN, join);
        let top = (top - PEN as f64 - 0.5).round().max(TOP.into()) as i32;
        let bottom = (bottom + PEN as f64 + 0.5).round().min(BOTTOM.into()) as i32;
        (top..=bottom).try_for_each(|row| canvas.draw_pixel((column, row), &colour.mix(0.88)))?;
    }
    Ok(())
}

fn draw_stems(canvas: &Canvas, trace: &Trace, (x, y): (&Axis, &Axis), colour: RGBColor) -> Drawn {
    let row = |value: f64| (y.pixel(value).round() as i32).clamp(TOP, BOTTOM);
    let radius = if trace.points.len() > 100 { 4 } else { 9 };
    for &(at, value) in trace.points.iter().filter(|point| is_across(x.pixel(point.0))) {
        let (column, tip, foot) = (x.pixel(at).round() as i32, row(value), row(0.0));
        let stem = [(column - 2, tip.min(foot)), (column + 2, tip.max(foot))];
        canvas.draw(&Rectangle::new(stem, colour.filled()))?;
        canvas.draw(&Circle::new((column, tip), radius, colour.filled()))?;
    }
    Ok(())
}
