//! Cuts a picture into frames, and puts their bytes in the order that is asked for.

use super::cells::{CELL, Cell, Place, cells};
use super::pixels::{Pixels, Point};
use super::request::{Kind, Mask, Order, Request};
use crate::formats::scr;

/// No emulator's screenshot has more.
const WIDEST_BORDER: u32 = 96;

/// The bytes that `request` makes of a PNG, or what is wrong with that.
pub fn convert(png: &[u8], request: &Request) -> Result<Vec<u8>, String> {
    let pixels = Pixels::read(png)?;
    match request.kind == Kind::Screen && request.corner == [None; 2] {
        true => enlarged_screen(&pixels, request),
        false => frames(&pixels, request),
    }
}

/// A screen may have been enlarged with its border, and blocky art can fit more than one factor.
fn enlarged_screen(pixels: &Pixels, request: &Request) -> Result<Vec<u8>, String> {
    let most = (pixels.width / scr::WIDTH).min(pixels.height / scr::HEIGHT).max(1);
    let zooms = (1..=most).rev().filter(|&zoom| pixels.is_zoomed(zoom)).enumerate();
    let has_usual_border = |zoom: u32| {
        pixels.width / zoom <= scr::WIDTH + 2 * WIDEST_BORDER
            && pixels.height / zoom <= scr::HEIGHT + 2 * WIDEST_BORDER
    };
    let likely = zooms.filter(|&(index, zoom)| index == 0 || has_usual_border(zoom));
    let mut readings: Vec<_> =
        likely.map(|(_, zoom)| (zoom, frames(&pixels.unzoomed(zoom), request))).collect();
    readings.sort_by_key(|(_, screen)| screen.is_err());
    readings.dedup_by(|next, first| next.1 == first.1);
    match &readings[..] {
        [(one, Ok(_)), (other, Ok(_)), ..] => Err(format!(
            "it may be a screen enlarged {other} or {one} times; give one of 256 by 192"
        )),
        _ => readings.swap_remove(0).1,
    }
}

fn frames(pixels: &Pixels, request: &Request) -> Result<Vec<u8>, String> {
    let (corners, size) = match request.kind {
        Kind::Screen => (vec![screen_corner(pixels, request)?], [scr::WIDTH, scr::HEIGHT]),
        _ => grid(pixels, request)?,
    };
    let places: Vec<Place> = corners.iter().flat_map(|&corner| cell_places(corner, size)).collect();
    let cells = cells(pixels, &places, request)?;
    let frames = cells.chunks(places.len() / corners.len());
    let [across, height] = [size[0].div_ceil(CELL), size[1]].map(|it| it as usize);
    Ok(frames.flat_map(|cells| Frame { cells, across, height }.bytes(request)).collect())
}

/// A PNG as a loading screen.
pub fn screen(png: &[u8]) -> Result<scr::Screen, String> {
    let bytes = convert(png, &Request::screen())?;
    scr::read(&bytes).copied().map_err(|error| error.to_string())
}

/// A screenshot may have a border of one colour all round.
fn screen_corner(pixels: &Pixels, request: &Request) -> Result<Point, String> {
    let (width, height) = (pixels.width, pixels.height);
    let spare = width.checked_sub(scr::WIDTH).zip(height.checked_sub(scr::HEIGHT));
    let misfit = format!("it is {width} by {height} pixels, and a screen is 256 by 192");
    let Some((spare_x, spare_y)) = spare else { return Err(misfit) };
    if request.corner != [None; 2] {
        let [x, y] = request.corner.map(Option::unwrap_or_default);
        let corner = Point { x, y };
        return (x <= spare_x && y <= spare_y)
            .then_some(corner)
            .ok_or(format!("{misfit} from {corner}"));
    }
    let corner = Point { x: spare_x / 2, y: spare_y / 2 };
    let is_inside = |at: &Point| {
        at.x.wrapping_sub(corner.x) < scr::WIDTH && at.y.wrapping_sub(corner.y) < scr::HEIGHT
    };
    let all = (0..height).flat_map(|y| (0..width).map(move |x| Point { x, y }));
    let border = pixels.at(Point { x: 0, y: 0 });
    let is_bordered = all.filter(|at| !is_inside(at)).all(|at| pixels.at(at) == border);
    is_bordered.then_some(corner).ok_or(misfit + ", with at most a plain border evenly round it")
}

/// The corner of each frame, and their size.
fn grid(pixels: &Pixels, request: &Request) -> Result<(Vec<Point>, [u32; 2]), String> {
    let along = |axis: usize| {
        let (start, gap) = (request.corner[axis].unwrap_or_default(), request.gap);
        let (whole, adjective) = [(pixels.width, "wide"), (pixels.height, "high")][axis];
        let left = whole.saturating_sub(start);
        let share = (left + gap) / request.grid[axis].unwrap_or(1);
        let usual =
            if request.kind == Kind::Sprites { share.saturating_sub(gap).max(1) } else { CELL };
        let size = request.size[axis].unwrap_or(usual);
        let count = request.grid[axis].unwrap_or(((left + gap) / (size + gap)).max(1));
        let used = count * (size + gap) - gap;
        let is_counted = request.grid[axis].is_some()
            && (request.size[axis].is_some() || request.kind != Kind::Sprites);
        let from =
            if start > 0 { format!(" from {}={start}", ["x", "y"][axis]) } else { String::new() };
        if used > left {
            Err(format!("it is {left} pixels {adjective}{from}, and the frames need {used}"))
        } else if !is_counted && left - used > gap {
            let advice = match request.grid[axis] {
                Some(_) => format!("{}={size}", ["width", "height"][axis]),
                None => format!("{}={count}", ["across", "down"][axis]),
            };
            Err(format!(
                "it is {left} pixels {adjective}{from}, which is no whole number of frames of \
                 {size}; `{advice}` takes those that fit"
            ))
        } else {
            Ok((size, (0..count).map(move |index| start + index * (size + gap))))
        }
    };
    let ((width, columns), (height, rows)) = (along(0)?, along(1)?);
    let mut corners: Vec<Point> =
        rows.flat_map(|y| columns.clone().map(move |x| Point { x, y })).collect();
    match request.count.map(|count| count as usize) {
        Some(count) if count > corners.len() => {
            return Err(format!(
                "`count={count}` is more than its frames, which are {}",
                corners.len()
            ));
        }
        count => corners.truncate(count.unwrap_or(usize::MAX)),
    }
    Ok((corners, [width, height]))
}

fn cell_places(corner: Point, [width, height]: [u32; 2]) -> impl Iterator<Item = Place> {
    let starts = |size: u32| (0..size).step_by(CELL as usize);
    starts(height).flat_map(move |y| {
        let place = move |x| Point { x: corner.x + x, y: corner.y + y };
        starts(width).map(move |x| (place(x), [CELL.min(width - x), CELL.min(height - y)]))
    })
}

struct Frame<'a> {
    /// Row by row.
    cells: &'a [Cell],
    across: usize,
    height: usize,
}

impl Frame<'_> {
    fn bytes(&self, request: &Request) -> Vec<u8> {
        let mut bytes = match request.kind {
            Kind::Attributes => Vec::new(),
            Kind::Screen => self.screen(),
            _ => (0..request.shifts)
                .flat_map(|it| self.copy(it * CELL / request.shifts, request))
                .collect(),
        };
        bytes.extend(
            self.cells.iter().filter(|_| request.has_attributes).map(|cell| cell.attribute),
        );
        bytes
    }

    fn screen(&self) -> Vec<u8> {
        let mut bytes = vec![0; scr::PIXEL_BYTES];
        for (line, column) in self.order(self.across, &Request::screen()) {
            bytes[scr::pixel_offset(line as u32, column as u32)] =
                self.byte(line, column, 0, |it| it.ink);
        }
        bytes
    }

    /// The bitmap and its mask, moved right by `shift` pixels.
    fn copy(&self, shift: u32, request: &Request) -> Vec<u8> {
        let order = self.order(self.across + usize::from(request.shifts > 1), request);
        let ink = order.iter().map(|&(line, column)| self.byte(line, column, shift, |it| it.ink));
        let mask =
            order.iter().map(|&(line, column)| !self.byte(line, column, shift, |it| it.opaque));
        match request.mask {
            None => ink.collect(),
            Some(Mask::Pairs) => mask.zip(ink).flat_map(<[u8; 2]>::from).collect(),
            Some(Mask::Before) => mask.chain(ink).collect(),
            Some(Mask::After) => ink.chain(mask).collect(),
            Some(Mask::Only) => mask.collect(),
        }
    }

    fn byte(&self, line: usize, column: usize, shift: u32, plane: fn(&Cell) -> [u8; 8]) -> u8 {
        let unshifted = |column: usize| match column < self.across {
            true => plane(&self.cells[line / 8 * self.across + column])[line % 8],
            false => 0,
        };
        (u16::from_be_bytes([unshifted(column.wrapping_sub(1)), unshifted(column)]) >> shift) as u8
    }

    /// The line and column of each byte of a bitmap that is `width` bytes wide.
    fn order(&self, width: usize, request: &Request) -> Vec<(usize, usize)> {
        let all = (0..self.height).flat_map(|line| (0..width).map(move |column| (line, column)));
        let mut places: Vec<_> = all.collect();
        places.sort_by_key(|&(line, column)| match request.order {
            Order::Rows => (line, column),
            Order::Columns => (column, line),
            Order::Cells => (line / 8, column),
            Order::Zigzag => (line, if line % 2 == 0 { column } else { width - column }),
        });
        let turned = |(line, column)| {
            (if request.is_upward { self.height - 1 - line } else { line }, column)
        };
        places.into_iter().map(turned).collect()
    }
}
