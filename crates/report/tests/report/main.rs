//! Every file that the crate writes, read back as its users would read it.

mod atomic;
mod examples;
mod explorer;
mod figures;
mod findings;
mod folder;
mod graph_files;
mod labelling_page;
mod layout;
mod predictions;
mod svg;
