//! The files that the binary carries. `build.rs` lists them.

pub(crate) struct File {
    /// From its folder, with `/` between the parts.
    pub path: &'static str,
    pub text: &'static str,
}

/// Everything under `programs/`.
pub(crate) static EXAMPLES: &[File] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

/// The playground's page, with its styles and scripts.
pub(crate) static PAGE: &[File] = include!(concat!(env!("OUT_DIR"), "/page.rs"));
