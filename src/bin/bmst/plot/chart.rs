//! Draws curves with a legend beside them.

use crate::failure::{Failure, Outcome};
use crate::files::Output;
use plotters::coord::Shift;
use plotters::prelude::*;
use std::ops::Range;
use std::path::Path;

const COLOURS: [RGBColor; 8] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(110, 60, 160),
    RGBColor(120, 120, 0),
];
const GREY: RGBColor = RGBColor(90, 90, 90);

#[derive(Clone, Copy, PartialEq)]
pub enum Stroke {
    /// A line through marked points.
    Measured,
    /// Hollow marks alone.
    Hollow,
    Dashed,
    Dotted,
}

pub struct Curve {
    pub label: Option<String>,
    /// A place in the palette, or `None` for grey.
    pub colour: Option<usize>,
    pub stroke: Stroke,
    pub points: Vec<(f64, f64)>,
}

impl Curve {
    /// An entry in the legend that explains a stroke.
    pub fn key(label: &str, stroke: Stroke) -> Self {
        Self { label: Some(label.into()), colour: None, stroke, points: Vec::new() }
    }

    fn colour(&self) -> RGBColor {
        self.colour.map_or(GREY, |index| COLOURS[index % COLOURS.len()])
    }
}

pub struct Chart<'a> {
    pub title: &'a str,
    pub x_label: &'a str,
    pub y_label: &'a str,
    pub x: Range<f64>,
    pub y: Range<f64>,
    /// Whether `y` values are powers of ten.
    pub decades: bool,
    pub curves: Vec<Curve>,
}

/// From the least value less `margin` to the greatest plus `margin`.
pub fn span(values: impl Iterator<Item = f64> + Clone, margin: f64) -> Range<f64> {
    values.clone().fold(f64::MAX, f64::min) - margin..values.fold(f64::MIN, f64::max) + margin
}

/// Groups `items` by their label, in order of first appearance.
pub fn grouped<T>(items: impl IntoIterator<Item = (String, T)>) -> Vec<(String, Vec<T>)> {
    let mut groups: Vec<(String, Vec<T>)> = Vec::new();
    for (label, item) in items {
        match groups.iter_mut().find(|(other, _)| *other == label) {
            Some((_, group)) => group.push(item),
            None => groups.push((label, vec![item])),
        }
    }
    groups
}

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
type Drawn = Result<(), Box<dyn std::error::Error>>;

/// Draws in pixels, so that curves and their keys look alike.
fn stroke(area: &Area, curve: &Curve, pixels: &[(i32, i32)], marks: &[(i32, i32)]) -> Drawn {
    let colour = curve.colour();
    let line = pixels.to_vec();
    match curve.stroke {
        Stroke::Measured => area.draw(&PathElement::new(line, colour.stroke_width(2)))?,
        Stroke::Dashed => {
            area.draw(&plotters::element::DashedPathElement::new(line, 7, 4, colour))?
        }
        Stroke::Dotted => {
            area.draw(&plotters::element::DashedPathElement::new(line, 2, 3, colour))?
        }
        Stroke::Hollow => {
            marks.iter().try_for_each(|&mark| area.draw(&Circle::new(mark, 4, colour)))?
        }
    }
    if curve.stroke == Stroke::Measured {
        marks.iter().try_for_each(|&mark| area.draw(&Circle::new(mark, 3, colour.filled())))?;
    }
    Ok(())
}

impl Chart<'_> {
    pub fn save(&self, path: &Path) -> Outcome {
        let is_sane = |range: &Range<f64>| range.start < range.end && range.end - range.start < 1e9;
        if !is_sane(&self.x) || !is_sane(&self.y) {
            refuse!("there are no points to draw");
        }
        let mut svg = String::new();
        self.draw(&mut svg)
            .map_err(|error| Failure::Usage(format!("cannot draw the plot: {error}")))?;
        let mut output = Output::create(path, [])?;
        output.write(svg.as_bytes())?;
        output.close()
    }

    fn draw(&self, svg: &mut String) -> Drawn {
        const PLOT_WIDTH: u32 = 680;
        let labelled =
            || self.curves.iter().filter_map(|curve| Some((curve, curve.label.as_ref()?)));
        let longest = labelled().map(|(_, label)| label.chars().count()).max().unwrap_or(0);
        let area = SVGBackend::with_string(svg, (PLOT_WIDTH + 56 + 7 * longest as u32, 480))
            .into_drawing_area();
        area.fill(&WHITE)?;
        let mut chart = ChartBuilder::on(&area.split_horizontally(PLOT_WIDTH).0)
            .caption(self.title, ("sans-serif", 20))
            .margin(12)
            .x_label_area_size(44)
            .y_label_area_size(62)
            .build_cartesian_2d(self.x.clone(), self.y.clone())?;
        let plain = |value: &f64| format!("{}", (value * 1e3).round() / 1e3 + 0.0);
        let decade = |value: &f64| {
            if value.fract() == 0.0 { format!("1e{}", value + 0.0) } else { String::new() }
        };
        chart
            .configure_mesh()
            .x_desc(self.x_label)
            .y_desc(self.y_label)
            .x_label_formatter(&plain)
            .y_label_formatter(if self.decades { &decade } else { &plain })
            .y_labels(if self.decades { (self.y.end - self.y.start) as usize + 1 } else { 11 })
            .max_light_lines(0)
            .bold_line_style(BLACK.mix(0.12))
            .label_style(("sans-serif", 16))
            .draw()?;
        let within = |range: &Range<f64>, value: f64| (range.start..=range.end).contains(&value);
        for curve in &self.curves {
            let shown =
                curve.points.iter().filter(|(x, y)| within(&self.x, *x) && within(&self.y, *y));
            let pixels: Vec<(i32, i32)> = shown.map(|point| chart.backend_coord(point)).collect();
            stroke(&area, curve, &pixels, &pixels)?;
        }
        for ((curve, label), row) in labelled().zip(0..) {
            let x = PLOT_WIDTH as i32;
            let y = 56 + 22 * row;
            stroke(&area, curve, &[(x, y), (x + 28, y)], &[(x + 14, y)])?;
            area.draw(&Text::new(label.as_str(), (x + 36, y - 6), ("sans-serif", 16)))?;
        }
        Ok(area.present()?)
    }
}
