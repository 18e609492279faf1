//! An index's descriptor, read and checked.

use std::mem::{MaybeUninit, offset_of};
use std::path::PathBuf;
use std::{fmt, slice};

use nodekin_plugin::abi;
use nodekin_support::text::{printable, quoted};

use crate::Parameter;

/// An index, built in or from a plugin.
#[derive(Debug)]
pub struct Definition {
    pub name: String,
    pub summary: String,
    pub parameters: Vec<Parameter>,
    pub plugin: Option<Plugin>,
    pub(crate) raw: abi::Index,
}

// SAFETY: the descriptor's pointers lead to data that lives for ever and never changes.
unsafe impl Send for Definition {}
// SAFETY: as above.
unsafe impl Sync for Definition {}

/// The library that an index came from.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plugin {
    pub path: PathBuf,
    pub version: String,
    pub sha256: String,
}

/// More indices, parameters or bytes of text than this is a descriptor that points at rubbish.
const MAX_COUNT: u64 = 4096;

/// The descriptors' sizes in version 1.0, which every plugin has at least.
pub(super) const LIBRARY_1_0: u64 = (offset_of!(abi::Library, index_count) + size_of::<u64>()) as u64;
const INDEX_1_0: u64 = offset_of!(abi::Index, sparse_product) as u64;

// Plugins that are already built rely on these. A struct may only grow at its end, and only if it has a size.
#[cfg(target_pointer_width = "64")]
const _: () = {
    assert!(LIBRARY_1_0 == 48 && INDEX_1_0 == 112 && offset_of!(abi::Graph, note_approximation) == 96);
    assert!(size_of::<abi::Parameter>() == 64 && size_of::<abi::Adjacency>() == 24);
    assert!(size_of::<abi::Columns>() == 24 && size_of::<abi::Row>() == 32);
    assert!(size_of::<abi::Text>() == 16 && size_of::<abi::Message>() == 1024);
};

impl Definition {
    pub(crate) fn built_in(raw: &'static abi::Index) -> Self {
        // SAFETY: the export macro made the descriptor.
        unsafe { Self::read(raw, None) }.unwrap_or_else(|fault| panic!("a built-in index is faulty: {fault}"))
    }

    /// # Safety
    /// `raw` must be null, or point at as many bytes as its first field says, laid out as the ABI has it.
    pub(super) unsafe fn read(raw: *const abi::Index, plugin: Option<Plugin>) -> Result<Self, String> {
        if raw.is_null() {
            return Err("one of its indices is a null pointer".to_owned());
        }
        // SAFETY: the size comes first, and an index's later fields may be zero.
        let raw =
            unsafe { read_sized(raw, raw.cast::<u64>().read(), INDEX_1_0, "the descriptor of an index") }?;
        // SAFETY: the caller vouches for what the descriptor points at.
        let (name, summary, listed) = unsafe {
            (identifier(raw.name)?, text(raw.summary)?, list(raw.parameters, raw.parameter_count)?)
        };
        if raw.local.is_none() && raw.row.is_none() && raw.product.is_none() && raw.sparse_product.is_none() {
            return Err(format!(
                "its index {name} has none of the functions local, row, product and sparse_product"
            ));
        }
        let mut parameters = Vec::new();
        for raw in listed {
            // SAFETY: as above.
            parameters.push(
                unsafe { Parameter::read(raw) }.map_err(|fault| format!("in its index {name}, {fault}"))?,
            );
        }
        if raw.flags & abi::SIGNS != 0 {
            let help = "an edge between known nodes of different classes counts as negative";
            parameters.push(nodekin_plugin::Parameter::flag("signed", false, help).into());
        }
        for (at, parameter) in parameters.iter().enumerate() {
            // A config's [[similarity]] has these two keys beside the parameters.
            let earlier = parameters[..at].iter().map(|earlier| earlier.name.as_str());
            if earlier.chain(["index", "plugin"]).any(|taken| taken == parameter.name) {
                return Err(format!("in its index {name}, the parameter name {} is taken", parameter.name));
            }
        }
        Ok(Self { name, summary, parameters, plugin, raw })
    }

    pub fn is_global(&self) -> bool {
        self.has(abi::GLOBAL)
    }

    pub fn takes_weights(&self) -> bool {
        self.has(abi::WEIGHTS)
    }

    pub fn takes_directions(&self) -> bool {
        self.has(abi::DIRECTIONS)
    }

    pub fn needs_attributes(&self) -> bool {
        self.has(abi::ATTRIBUTES)
    }

    pub(crate) fn has(&self, flag: u64) -> bool {
        self.raw.flags & flag != 0
    }
}

impl fmt::Display for Definition {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.plugin {
            Some(plugin) => write!(f, "{} (plugin {})", self.name, printable(&plugin.path.to_string_lossy())),
            None => f.write_str(&self.name),
        }
    }
}

impl Parameter {
    unsafe fn read(raw: &abi::Parameter) -> Result<Self, String> {
        let &abi::Parameter { name, help, kind, open_ends, min, max, default_value: default } = raw;
        // SAFETY: the caller vouches for the texts.
        let (name, help) = unsafe { (identifier(name)?, text(help)?) };
        let parameter = Self { name, help, kind, open_ends, min, max, default };
        if kind > abi::FLAG {
            Err(format!("the parameter {} is of the unknown kind {kind}", parameter.name))
        } else if !default.is_nan() && !parameter.allows(default) {
            Err(format!("the default {default} of {} is not {}", parameter.name, parameter.accepts()))
        } else {
            Ok(parameter)
        }
    }
}

impl From<nodekin_plugin::Parameter> for Parameter {
    fn from(declared: nodekin_plugin::Parameter) -> Self {
        // SAFETY: the texts are static strings.
        unsafe { Self::read(&(&declared).into()) }.unwrap_or_else(|fault| panic!("{fault}"))
    }
}

/// A descriptor of `size` bytes, from a plugin of any minor version. The fields that the plugin does not know
/// are zero, and those that this nodekin does not know are left out.
///
/// # Safety
/// `raw` must point at `size` bytes, and zero must be a value of each field of T past `min_size`.
pub(super) unsafe fn read_sized<T>(raw: *const T, size: u64, min_size: u64, what: &str) -> Result<T, String> {
    if size < min_size {
        return Err(format!("{what} is too short: {size} bytes, where {min_size} are needed"));
    }
    let mut descriptor = MaybeUninit::<T>::zeroed();
    // SAFETY: the caller's promise.
    unsafe {
        descriptor.as_mut_ptr().cast::<u8>().copy_from(raw.cast(), size.min(size_of::<T>() as u64) as usize);
        Ok(descriptor.assume_init())
    }
}

/// # Safety
/// `start` must be null or point at `count` items that outlive the result.
pub(super) unsafe fn list<'a, T>(start: *const T, count: u64) -> Result<&'a [T], String> {
    match count {
        0 => Ok(&[]),
        _ if start.is_null() || count > MAX_COUNT => {
            Err(format!("it gives a list or text of length {count} at {start:?}"))
        }
        // SAFETY: the caller's promise.
        _ => Ok(unsafe { slice::from_raw_parts(start, count as usize) }),
    }
}

/// # Safety
/// As for [`list`].
pub(super) unsafe fn text(raw: abi::Text) -> Result<String, String> {
    // SAFETY: the caller's promise.
    Ok(printable(&String::from_utf8_lossy(unsafe { list(raw.data, raw.length) }?)).into_owned())
}

unsafe fn identifier(raw: abi::Text) -> Result<String, String> {
    // SAFETY: the caller's promise.
    let name = unsafe { text(raw) }?;
    if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) {
        return Err(format!("the name {} is not made of ASCII letters, digits, - and _", quoted(&name)));
    }
    Ok(name)
}
