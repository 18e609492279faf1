//! Every file that the crate writes, read back as its users would read it.

mod atomic;
mod examples;
mod figures;
mod findings;
mod folder;
mod graph_files;
mod labelling_page;
mod predictions;
mod svg;
