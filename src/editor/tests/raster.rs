//! Paints egui's triangles without a graphics card.

use egui::epaint::{ImageData, Primitive, Vertex};
use egui::{Color32, ColorImage, Context, FullOutput, Rect, TexturesDelta, Vec2, pos2};
use egui_kittest::TestRenderer;
use std::path::Path;
use std::sync::{Arc, Mutex};

/// Keeps a copy of the font atlas, which is the editor's only texture.
#[derive(Clone, Default)]
pub struct Raster(Arc<Mutex<ColorImage>>);

impl TestRenderer for Raster {
    fn handle_delta(&mut self, delta: &mut TexturesDelta) {
        let mut atlas = self.0.lock().unwrap();
        for change in delta.set.drain().flat_map(|(_, changes)| changes) {
            let ImageData::Color(patch) = change.image;
            let Some([left, top]) = change.pos else {
                *atlas = ColorImage::clone(&patch);
                continue;
            };
            for (index, &pixel) in patch.pixels.iter().enumerate() {
                atlas[(left + index % patch.width(), top + index / patch.width())] = pixel;
            }
        }
        delta.clear();
    }
}

impl Raster {
    pub fn paint(&self, context: &Context, output: &FullOutput) -> ColorImage {
        let (atlas, scale) = (self.0.lock().unwrap(), context.pixels_per_point());
        let window = context.content_rect() * scale;
        let size = [window.width(), window.height()].map(|side| side.round() as usize);
        let mut image = ColorImage::filled(size, Color32::BLACK);
        for clipped in context.tessellate(output.shapes.clone(), scale) {
            let Primitive::Mesh(mesh) = clipped.primitive else { continue };
            for triangle in mesh.triangles() {
                let corners = triangle.map(|index| mesh.vertices[index as usize]);
                let corners = corners.map(|corner| Vertex { pos: corner.pos * scale, ..corner });
                fill(&mut image, (clipped.clip_rect * scale).intersect(window), corners, &atlas);
            }
        }
        image
    }
}

fn fill(image: &mut ColorImage, clip: Rect, corners: [Vertex; 3], atlas: &ColorImage) {
    let bounds = Rect::from_points(&corners.map(|corner| corner.pos)).intersect(clip);
    let (min, max) = (bounds.min.floor(), bounds.max.ceil());
    for y in min.y as usize..(max.y as usize).min(image.height()) {
        for x in min.x as usize..(max.x as usize).min(image.width()) {
            // Off the very centre, so that no pixel lies on the edge that two triangles share.
            let pixel = pos2(x as f32 + 0.5013, y as f32 + 0.5029);
            let areas = [(1, 2), (2, 0), (0, 1)].map(|(from, to)| {
                let (from, to) = (corners[from].pos - pixel, corners[to].pos - pixel);
                from.x * to.y - from.y * to.x
            });
            let weights = areas.map(|area| area / areas.iter().sum::<f32>());
            if !weights.iter().all(|weight| (0.0..=1.0).contains(weight)) {
                continue;
            }
            let blend = |part: &dyn Fn(&Vertex) -> f32| -> f32 {
                corners.iter().zip(weights).map(|(corner, weight)| part(corner) * weight).sum()
            };
            let uv = Vec2::new(blend(&|corner| corner.uv.x), blend(&|corner| corner.uv.y));
            let [u, v] = [0, 1].map(|axis| {
                ((uv[axis] * atlas.size[axis] as f32) as usize).min(atlas.size[axis] - 1)
            });
            let [r, g, b, a] =
                [0, 1, 2, 3].map(|part| blend(&|corner| corner.color[part].into()).round() as u8);
            let colour = Color32::from_rgba_premultiplied(r, g, b, a) * atlas[(u, v)];
            image[(x, y)] = image[(x, y)].blend(colour);
        }
    }
}

pub fn save(image: &ColorImage, path: &Path) {
    let file = std::fs::File::create(path).unwrap();
    let mut encoder = png::Encoder::new(file, image.width() as u32, image.height() as u32);
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::High);
    let bytes: Vec<_> =
        image.pixels.iter().flat_map(|pixel| [pixel.r(), pixel.g(), pixel.b()]).collect();
    encoder.write_header().unwrap().write_image_data(&bytes).unwrap();
}
