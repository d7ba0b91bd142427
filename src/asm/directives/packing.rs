//! ZX0 blocks. A block's bytes are whole only at the end of a pass, so each pass makes room for the
//! stream that the pass before has found.

use std::ops::Range;

use crate::asm::errors::{Fallible, error};
use crate::asm::layout::{Destination, Layout};
use crate::asm::report::{Log, Site};
use crate::asm::text::Operands;
use crate::asm::values::{Calculator, Role};
use crate::formats::zx0::Packer;
use crate::image::Image;
use crate::source::Span;
use crate::z80::Address;

/// A stream's size moves the labels that are in it, and so can swing for ever. After this many
/// passes it only grows, and is padded.
const EXACT_PASSES: usize = 6;

struct Block {
    start: Address,
    len: usize,
    /// The offsets of its contents, and then of its stream.
    contents: Range<usize>,
    stream: Range<usize>,
    span: Span,
    site: Site,
}

#[derive(Default)]
pub struct Packing {
    /// The room for each block's stream.
    sizes: Vec<usize>,
    passes: usize,
    open: Option<Block>,
    blocks: Vec<Block>,
    has_changed: bool,
}

impl Packing {
    pub fn begin(
        &mut self,
        operands: Operands<'_>,
        calculator: &mut Calculator<'_, '_>,
        layout: &mut Layout,
        log: &Log,
    ) -> Fallible {
        let address = operands.split(1).and_then(|[tokens]| {
            calculator.position_now(operands, tokens, Role::Step, 0..=0xffff, "an address", layout)
        });
        let (start, span) = (Address(*address.as_ref().unwrap_or(&0) as u16), operands.whole());
        layout.begin_pack(start, span)?;
        let (contents, site) = (layout.made()..layout.made(), log.site());
        self.open = Some(Block { start, len: 0, stream: contents.clone(), contents, span, site });
        let help = "give the address that it is unpacked to; for data, 0 makes its labels offsets";
        address
            .map(drop)
            .map_err(|it| if operands.tokens.is_empty() { it.with_help(help) } else { it })
    }

    pub fn end(&mut self, operands: Operands<'_>, layout: &mut Layout, log: &mut Log) -> Fallible {
        let stray =
            || error(operands.whole(), format!("this {} has no ZX0 before it", operands.name()));
        let mut block = self.open.take().ok_or_else(stray)?;
        block.len = (layout.end_pack() as usize).saturating_sub(block.start.index());
        block.contents.end = layout.made();
        let size = self.sizes.get(self.blocks.len()).copied().unwrap_or_default();
        layout.emit(&vec![0; size], operands, log);
        block.stream = block.contents.end..layout.made();
        self.blocks.push(block);
        operands.none()
    }

    pub fn report_open(&mut self, layout: &mut Layout, log: &mut Log) {
        if let Some(Block { span, site, .. }) = self.open.take() {
            layout.end_pack();
            log.report_at(site, error(span, "this ZX0 has no ENDZX0"));
        }
    }

    /// Packs each block, now that it has all its values.
    pub fn pack(&mut self, packer: &Packer, layout: &mut Layout, log: &mut Log) {
        self.sizes.clear();
        for &Block { start, len, ref contents, ref stream, span, site } in &self.blocks {
            let contents = layout.gathered(Destination::Packer, start, len, contents.clone()).bytes;
            let packed =
                packer.pack(&contents).map(|packed| packed.bytes).unwrap_or_else(|problem| {
                    // A block that went wrong may be empty only for that.
                    if log.errors() == 0 {
                        log.report_at(site, error(span, problem));
                    }
                    Vec::new()
                });
            let is_padded = self.passes >= EXACT_PASSES && packed.len() < stream.len();
            let size = if is_padded { stream.len() } else { packed.len() };
            if size == stream.len() {
                layout.patch(stream.start)[..packed.len()].copy_from_slice(&packed);
            }
            self.has_changed |= size != stream.len();
            self.sizes.push(size);
        }
    }

    /// Refuses an entry point that has code only once a block has been unpacked.
    pub fn check_entry(&self, image: &Image, log: &mut Log) {
        let Some(entry) = image.entry.map(Address::index) else { return };
        let holds =
            |start: Address, len: usize| (start.index()..start.index() + len).contains(&entry);
        let is_loaded = image.segments.iter().any(|it| holds(it.start.address, it.bytes.len()));
        if let Some(block) = self.blocks.iter().find(|it| !is_loaded && holds(it.start, it.len)) {
            let error =
                error(block.span, "the entry point is in this block, which is still packed then");
            log.report_at(block.site, error.with_help("start at code that unpacks it"));
        }
    }

    pub fn is_settled(&self) -> bool {
        !self.has_changed
    }

    pub fn next_pass(self) -> Self {
        Self { sizes: self.sizes, passes: self.passes + 1, ..Self::default() }
    }
}
