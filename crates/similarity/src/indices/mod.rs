//! The built-in indices, a file each. To add one, write its file and its line in [`all`].

mod act;
mod adamic_adar;
mod cn;
mod cos_plus;
mod cosine;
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
        describe!(cn::CommonNeighbours: SparseProduct + Rows),
        describe!(jaccard::Jaccard: Local),
        describe!(sorensen::Sorensen: Local),
        describe!(adamic_adar::AdamicAdar: SparseProduct + Rows),
        describe!(resource_allocation::ResourceAllocation: SparseProduct + Rows),
        describe!(katz::Katz: SparseProduct),
        describe!(act::CommuteTime: Product),
        describe!(cos_plus::CosPlus: Product),
        describe!(rwr::RandomWalk: SparseProduct),
        describe!(even_rwr::EvenRandomWalk: SparseProduct),
        describe!(spreading::Spreading: SparseProduct),
        describe!(two_step_spreading::TwoStepSpreading: SparseProduct),
        describe!(cosine::Cosine: SparseProduct),
    ]
}
