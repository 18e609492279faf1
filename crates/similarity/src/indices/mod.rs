//! The built-in indices, a file each. To add one, write its file and its line in [`all`].

mod act;
mod adamic_adar;
mod cn;
mod cos_plus;
mod even_rwr;
mod jaccard;
mod katz;
mod resource_allocation;
mod rn;
mod rwr;
mod sorensen;
mod spreading;
mod two_step_spreading;

use nodekin_plugin::{abi, describe};

pub(crate) fn all() -> Vec<&'static abi::Index> {
    vec![
        describe!(rn::RelationalNeighbours: Product + Rows),
        describe!(cn::CommonNeighbours: Product + Rows),
        describe!(jaccard::Jaccard: Local),
        describe!(sorensen::Sorensen: Local),
        describe!(adamic_adar::AdamicAdar: Product + Rows),
        describe!(resource_allocation::ResourceAllocation: Product + Rows),
        describe!(katz::Katz: Product),
        describe!(act::CommuteTime: Product),
        describe!(cos_plus::CosPlus: Product),
        describe!(rwr::RandomWalk: Product),
        describe!(even_rwr::EvenRandomWalk: Product),
        describe!(spreading::Spreading: Product),
        describe!(two_step_spreading::TwoStepSpreading: Product),
    ]
}
