//! Finds a graph's loops and how they nest.

use super::block::{Block, Edge, Exit, Operation};
use super::flow_graph::Graph;

#[derive(Debug)]
pub struct Loop {
    pub header: usize,
    /// In order, with those of inner loops.
    pub blocks: Vec<usize>,
    /// The sources of the edges from outside to the header.
    pub entries: Vec<usize>,
    /// The sources of the edges back to the header.
    pub latches: Vec<usize>,
    pub parent: Option<usize>,
    /// 1 for an outermost loop.
    pub depth: usize,
}

impl Loop {
    pub fn contains(&self, block: usize) -> bool {
        self.blocks.binary_search(&block).is_ok()
    }
}

#[derive(Debug)]
pub struct Loops {
    /// Each comes before those inside it.
    pub all: Vec<Loop>,
    /// For each block, the innermost loop that it is in.
    pub innermost: Vec<Option<usize>>,
}

impl Loops {
    /// `None` if some loop can be entered at more than one block.
    pub fn find<O: Operation>(graph: &Graph<O>) -> Option<Self> {
        let predecessors = graph.predecessors();
        let mut loops = Self { all: Vec::new(), innermost: vec![None; graph.blocks.len()] };
        for (header, sources) in predecessors.iter().enumerate() {
            let (latches, entries): (Vec<usize>, _) = sources.iter().partition(|&&at| at >= header);
            if latches.is_empty() {
                continue;
            }
            let number = Some(loops.all.len());
            let parent = std::mem::replace(&mut loops.innermost[header], number);
            let (mut blocks, mut pending) = (vec![header], latches.clone());
            while let Some(block) = pending.pop() {
                if block < header {
                    return None;
                }
                if std::mem::replace(&mut loops.innermost[block], number) != number {
                    blocks.push(block);
                    pending.extend(&predecessors[block]);
                }
            }
            blocks.sort_unstable();
            let depth = parent.map_or(1, |parent| loops.all[parent].depth + 1);
            loops.all.push(Loop { header, blocks, entries, latches, parent, depth });
        }
        Some(loops)
    }

    /// How many loops `block` is in.
    pub fn depth(&self, block: usize) -> usize {
        self.innermost[block].map_or(0, |number| self.all[number].depth)
    }

    /// The loop that `block` heads.
    pub fn headed_by(&self, block: usize) -> Option<usize> {
        self.innermost[block].filter(|&number| self.all[number].header == block)
    }
}

impl<O: Operation> Graph<O> {
    /// Finds the loops, after making sure that each is entered by a single jump.
    pub fn loops_with_preheaders(&mut self) -> Option<Loops> {
        let loops = Loops::find(self)?;
        let count = self.blocks.len();
        for found in &loops.all {
            if let [only] = found.entries[..]
                && matches!(self.blocks[only].exit, Exit::Jump(_))
            {
                continue;
            }
            let mut preheader = Block::default();
            let args = match found.entries[..] {
                [only] => self.edges_between(only, found.header).next()?.args.clone(),
                _ => {
                    preheader.params = self.new_values(self.blocks[found.header].params.len());
                    preheader.params.clone()
                }
            };
            let passed = preheader.params.len();
            preheader.exit = Exit::Jump(Edge { to: found.header, args });
            preheader.exit_site = self.blocks[found.entries[0]].exit_site;
            let preheader = self.add_block(preheader);
            for &entry in &found.entries {
                for edge in self.blocks[entry].exit.edges_mut() {
                    if edge.to == found.header {
                        edge.to = preheader;
                        edge.args.truncate(passed);
                    }
                }
            }
        }
        if self.blocks.len() == count {
            return Some(loops);
        }
        self.reorder();
        Loops::find(self)
    }
}
