//! How a tape of ours says which machine it is for, at no cost in loading time.
//!
//! A loader that pages banks in shows by itself that it needs a 128K. Any other tape that is not for
//! a 48K has a mark: in the word of a CODE header that the ROM ignores, or if it has none, as
//! a last block that no LOAD takes.

use super::program::pages_banks;
use crate::formats::tape::{Tape, TapeBlock, TapeFileKind};
use crate::image::Model;

const MARKS: [(Model, [u8; 2]); 2] = [(Model::Spectrum128, *b"u\xa8"), (Model::Next, *b"u\xce")];
/// The ignored word's place in a header's data.
const SPARE_WORD: usize = 15;
const MARK_FLAG: u8 = b'u';

fn is_code_header(block: &TapeBlock) -> bool {
    block.header().is_some_and(|header| matches!(header.kind, TapeFileKind::Code { .. }))
}

/// What the first program shows, if it is a loader of ours.
fn model_of_loader(program: Option<&TapeBlock>) -> Option<Model> {
    program.is_some_and(|block| pages_banks(block.data())).then_some(MARKS[0].0)
}

pub(super) fn mark(blocks: &mut Vec<TapeBlock>, model: Model) {
    let Some((_, mark)) = MARKS.iter().find(|(marked, _)| *marked == model) else { return };
    if model_of_loader(blocks.get(1)) == Some(model) {
        return;
    }
    match blocks.iter_mut().find(|block| is_code_header(block)) {
        Some(header) => {
            let data = [&header.data()[..SPARE_WORD], mark].concat();
            *header = TapeBlock::new(TapeBlock::HEADER_FLAG, &data);
        }
        None => blocks.push(TapeBlock::new(MARK_FLAG, mark)),
    }
}

/// The machine that usrc built `tape` for, if that was not a 48K.
pub fn model_of_tape(tape: &Tape) -> Option<Model> {
    let blocks: Vec<_> = tape.blocks().collect();
    let name = blocks.first()?.header()?.name;
    let found = match blocks.iter().find(|block| is_code_header(block)) {
        Some(code) => {
            code.header().filter(|it| it.name == name).map(|_| &code.data()[SPARE_WORD..])
        }
        None => blocks.last().filter(|it| it.flag() == Some(MARK_FLAG)).map(|it| it.data()),
    };
    let marked = MARKS.iter().find(|(_, mark)| found == Some(mark));
    marked.map(|(model, _)| *model).or_else(|| model_of_loader(blocks.get(1).copied()))
}
