//! Turns indices into the C ABI's descriptors. No panic gets past the functions here.

use std::cell::Cell;
use std::ffi::c_void;
use std::panic::{self, AssertUnwindSafe};
use std::slice;

use crate::{
    Columns, Error, Graph, Index, Local, Product, Result, Row, Rows, Settings, SparseColumns, SparseProduct,
    abi,
};

/// Makes a `cdylib` crate a nodekin plugin that offers these indices, each in the forms named.
///
/// `export!(Salton: Local, LocalPath: Product + Rows);`
#[macro_export]
macro_rules! export {
    ($($index:ty: $form:ident $(+ $more:ident)*),+ $(,)?) => {
        /// The plugin's entry point.
        #[unsafe(no_mangle)]
        pub extern "C" fn nodekin_plugin() -> &'static $crate::export::Exported {
            static LIBRARY: ::std::sync::OnceLock<$crate::export::Exported> = ::std::sync::OnceLock::new();
            LIBRARY.get_or_init(|| {
                let indices = [$($crate::describe!($index: $form $(+ $more)*)),+];
                $crate::export::library(::core::env!("CARGO_PKG_VERSION"), &indices)
            })
        }
    };
}

/// The descriptor of one index.
#[doc(hidden)]
#[macro_export]
macro_rules! describe {
    ($index:ty: $form:ident $(+ $more:ident)*) => {
        $crate::export::describe::<$index>(&[<$index as $crate::$form>::FORM $(, <$index as $crate::$more>::FORM)*])
    };
}

/// A library's descriptor, fit for a `static`.
#[repr(transparent)]
pub struct Exported(pub(crate) abi::Library);

// SAFETY: the descriptor points only at data that lives for ever and never changes.
unsafe impl Send for Exported {}
// SAFETY: as above.
unsafe impl Sync for Exported {}

pub fn library(version: &'static str, indices: &[&'static abi::Index]) -> Exported {
    keep_panics_quiet();
    Exported(abi::Library {
        major: abi::MAJOR,
        minor: abi::MINOR,
        size: size_of::<abi::Library>() as u64,
        version: abi::Text::new(version),
        indices: indices.to_vec().leak().as_ptr().cast(),
        index_count: indices.len() as u64,
    })
}

/// One of the ways in which an index gives its scores.
pub enum Form {
    Local(abi::LocalFunction),
    Rows(abi::RowFunction),
    Product(abi::ProductFunction),
    SparseProduct(abi::SparseProductFunction),
}

pub fn describe<I: Index>(forms: &[Form]) -> &'static abi::Index {
    let parameters: Vec<abi::Parameter> = I::ABOUT.parameters.iter().map(Into::into).collect();
    let mut index = abi::Index {
        size: size_of::<abi::Index>() as u64,
        name: abi::Text::new(I::ABOUT.name),
        summary: abi::Text::new(I::ABOUT.summary),
        flags: I::ABOUT.flags,
        parameter_count: parameters.len() as u64,
        parameters: parameters.leak().as_ptr(),
        check: Some(check::<I>),
        prepare: Some(prepare::<I>),
        destroy: Some(destroy::<I>),
        local: None,
        row: None,
        product: None,
        sparse_product: None,
    };
    for form in forms {
        match *form {
            Form::Local(function) => index.local = function,
            Form::Rows(function) => index.row = function,
            Form::Product(function) => index.product = function,
            Form::SparseProduct(function) => index.sparse_product = function,
        }
    }
    Box::leak(Box::new(index))
}

unsafe fn settings<'a, I: Index>(values: *const f64) -> Settings<'a> {
    let parameters = I::ABOUT.parameters;
    // SAFETY: the host gives a value for each parameter.
    Settings { parameters, values: unsafe { slice::from_raw_parts(values, parameters.len()) } }
}

unsafe extern "C" fn check<I: Index>(
    graph: *const abi::Graph,
    values: *const f64,
    message: *mut abi::Message,
) -> u32 {
    // SAFETY: the host passes what the ABI promises.
    unsafe { guarded(message, || I::check(Graph::lent(graph, false), &settings::<I>(values))) }
}

unsafe extern "C" fn prepare<I: Index>(
    graph: *const abi::Graph,
    values: *const f64,
    state: *mut *mut c_void,
    message: *mut abi::Message,
) -> u32 {
    // SAFETY: the host passes what the ABI promises.
    unsafe {
        guarded(message, || {
            let index = I::prepare(Graph::lent(graph, false), &settings::<I>(values))?;
            *state = Box::into_raw(Box::new(index)).cast();
            Ok(())
        })
    }
}

unsafe extern "C" fn destroy<I: Index>(state: *mut c_void) {
    // SAFETY: `prepare` made the state, and the host destroys it once.
    _ = panic::catch_unwind(AssertUnwindSafe(|| drop(unsafe { Box::from_raw(state.cast::<I>()) })));
}

pub(crate) unsafe extern "C" fn local<I: Local>(
    state: *const c_void,
    count: u64,
    common: *const f64,
    kx: *const f64,
    ky: *const f64,
    scores: *mut f64,
    message: *mut abi::Message,
) -> u32 {
    // SAFETY: `prepare` made the state, and the four arrays hold `count` numbers each.
    unsafe {
        let [common, kx, ky] = [common, kx, ky].map(|start| slice::from_raw_parts(start, count as usize));
        let (index, scores) = (&*state.cast::<I>(), slice::from_raw_parts_mut(scores, count as usize));
        guarded(message, || {
            for at in 0..scores.len() {
                scores[at] = index.score(common[at], kx[at], ky[at]);
            }
            Ok(())
        })
    }
}

pub(crate) unsafe extern "C" fn row<I: Rows>(
    state: *const c_void,
    graph: *const abi::Graph,
    node: u32,
    row: *mut abi::Row,
    message: *mut abi::Message,
) -> u32 {
    // SAFETY: `prepare` made the state, and the host passes what the ABI promises.
    unsafe {
        let (index, graph) = (&*state.cast::<I>(), Graph::lent(graph, false));
        guarded(message, || index.row(graph, node, &mut Row::lent(&mut *row, graph.nodes() as usize)))
    }
}

pub(crate) unsafe extern "C" fn product<I: Product>(
    state: *const c_void,
    graph: *const abi::Graph,
    x: *const abi::Columns,
    out: *mut f64,
    message: *mut abi::Message,
) -> u32 {
    // SAFETY: `prepare` made the state, and both blocks have a row of `width` numbers for each node.
    unsafe {
        let (index, graph) = (&*state.cast::<I>(), Graph::lent(graph, false));
        let x = columns(*x, graph.nodes() as usize);
        guarded(message, || index.product(graph, x, slice::from_raw_parts_mut(out, x.len())))
    }
}

pub(crate) unsafe extern "C" fn sparse_product<I: SparseProduct>(
    state: *const c_void,
    graph: *const abi::Graph,
    nodes: *const u32,
    count: u64,
    x: *const abi::Columns,
    out: *mut f64,
    message: *mut abi::Message,
) -> u32 {
    // SAFETY: `prepare` made the state, X has a row for each listed node, and `out` one for every node.
    unsafe {
        let (index, graph) = (&*state.cast::<I>(), Graph::lent(graph, false));
        let nodes = slice::from_raw_parts(nodes, count as usize);
        let x = SparseColumns { nodes, rows: columns(*x, nodes.len()) };
        let out = slice::from_raw_parts_mut(out, graph.nodes() as usize * x.width());
        guarded(message, || index.sparse_product(graph, x, out))
    }
}

unsafe fn columns<'a>(x: abi::Columns, rows: usize) -> Columns<'a> {
    let (width, group) = (x.width as usize, x.group as usize);
    // SAFETY: the caller's block has this many rows.
    Columns { values: unsafe { slice::from_raw_parts(x.values, rows * width) }, width, group }
}

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
    static PANIC_PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Runs `work`, and turns its error or its panic into a status and a message.
unsafe fn guarded(message: *mut abi::Message, work: impl FnOnce() -> Result<()>) -> u32 {
    let outer = GUARDED.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    let (status, text) = match outcome {
        Ok(Ok(())) => return abi::OK,
        Ok(Err(Error::Refused(text))) => (abi::REFUSED, text),
        Ok(Err(Error::Failed(text))) => (abi::FAILED, text),
        Err(payload) => {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no reason given");
            (abi::FAILED, format!("it panicked{}: {text}", PANIC_PLACE.take().unwrap_or_default()))
        }
    };
    let length = text.len().min(abi::MESSAGE_SIZE - 1);
    // SAFETY: the host lends the message for the length of the call.
    let room = unsafe { &mut (*message).text };
    room[..length].copy_from_slice(&text.as_bytes()[..length]);
    room[length] = 0;
    status
}

/// The host reports a panic with its text and place, so the plugin need not print it as well.
fn keep_panics_quiet() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |info| match GUARDED.get() {
        true => PANIC_PLACE.set(info.location().map(|place| format!(" at {place}"))),
        false => usual(info),
    }));
}
