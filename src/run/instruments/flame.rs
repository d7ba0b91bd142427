//! Draws a profile as a flame graph in SVG: a bar for each routine, on top of its caller's.

use super::profile::Profile;
use crate::image::Location;
use crate::source::printable;

const WIDTH: f64 = 1200.0;
const MARGIN: f64 = 10.0;
const TITLE_HEIGHT: usize = 32;
const ROW_HEIGHT: usize = 18;
const CHARACTER_WIDTH: f64 = 7.3;
const THINNEST_BAR: f64 = 0.2;

struct Bar {
    node: usize,
    depth: usize,
    x: f64,
    width: f64,
}

pub(super) fn flame_graph(profile: &Profile, name: impl Fn(Location) -> String) -> String {
    let inclusive = profile.inclusive();
    let total = inclusive[0].max(1);
    let bars = bars(profile, &inclusive, (WIDTH - 2.0 * MARGIN) / total as f64);
    let rows = bars.iter().map(|bar| bar.depth + 1).max().unwrap_or(1);
    let height = TITLE_HEIGHT + rows * ROW_HEIGHT + MARGIN as usize;
    let mut svg = format!(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
         <svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" viewBox=\"0 0 {WIDTH} {height}\" font-family=\"monospace\" font-size=\"12\">\n\
         <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"white\"/>\n\
         <text x=\"{MARGIN}\" y=\"20\" font-size=\"14\">{} T-states of work</text>\n",
        inclusive[0]
    );
    for Bar { node, depth, x, width } in bars {
        let routine = profile.nodes[node].routine;
        let (name, tstates) = (name(routine), inclusive[node]);
        let y = TITLE_HEIGHT + (rows - 1 - depth) * ROW_HEIGHT;
        let share = 100.0 * tstates as f64 / total as f64;
        let room = ((width - 6.0) / CHARACTER_WIDTH) as usize;
        let caption: String = name.chars().take(if room < 3 { 0 } else { room }).collect();
        let shade = u32::from(routine.address.0).wrapping_mul(0x9e37_79b9) >> 25;
        svg += &format!(
            "<g><title>{}: {tstates} T-states, {share:.1}%</title>\
             <rect x=\"{x:.2}\" y=\"{y}\" width=\"{width:.2}\" height=\"{ROW_HEIGHT}\" fill=\"#f8{:02x}50\" stroke=\"white\" stroke-width=\"0.5\"/>\
             <text x=\"{:.2}\" y=\"{}\">{}</text></g>\n",
            escape(&name),
            110 + shade,
            x + 3.0,
            y + ROW_HEIGHT - 5,
            escape(&caption)
        );
    }
    svg + "</svg>\n"
}

/// Lays each node's children side by side from its left edge.
fn bars(profile: &Profile, inclusive: &[u64], scale: f64) -> Vec<Bar> {
    let mut bars: Vec<Bar> = Vec::new();
    let mut next_child_x: Vec<f64> = Vec::new();
    for (index, node) in profile.nodes.iter().enumerate() {
        let width = inclusive[index] as f64 * scale;
        let (depth, x) = node.parent.map_or((0, MARGIN), |parent| {
            let x = next_child_x[parent];
            next_child_x[parent] += width;
            (bars[parent].depth + 1, x)
        });
        bars.push(Bar { node: index, depth, x, width });
        next_child_x.push(x);
    }
    bars.retain(|bar| bar.width >= THINNEST_BAR);
    bars
}

fn escape(text: &str) -> String {
    let legal = printable(text);
    legal.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
