//! Lists the files that the binary carries, so that a new example needs no other edit, and bundles
//! the playground's editor if Node is there to do it.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs, io};

const EDITOR: [&str; 3] = ["package.json", "package-lock.json", "entry.js"];

fn main() -> io::Result<()> {
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap_or_default());
    write_list(&out.join("examples.rs"), &files_under("programs")?)?;
    let mut page = files_under("src/playground/page")?;
    if let Some(bundle) = bundle_editor(&out.join("editor"))? {
        page.iter_mut()
            .filter(|it| it.0 == "editor/codemirror.js")
            .for_each(|it| it.1 = format!("{bundle:?}"));
    }
    write_list(&out.join("page.rs"), &page)
}

/// Everything that is not hidden or a backup, in order: its name below `folder`, and its place as
/// an expression.
fn files_under(folder: &str) -> io::Result<Vec<(String, String)>> {
    println!("cargo::rerun-if-changed={folder}");
    let mut paths = Vec::new();
    collect(Path::new(folder), "", &mut paths)?;
    paths.sort();
    let place =
        |path| format!("concat!(env!(\"CARGO_MANIFEST_DIR\"), {:?})", format!("/{folder}/{path}"));
    Ok(paths.iter().map(|path| (path.clone(), place(path))).collect())
}

fn collect(folder: &Path, prefix: &str, paths: &mut Vec<String>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if name.starts_with(['.', '#']) || name.ends_with('~') {
            continue;
        }
        match entry.path().is_dir() {
            true => collect(&entry.path(), &format!("{prefix}{name}/"), paths)?,
            false => paths.push(format!("{prefix}{name}")),
        }
    }
    Ok(())
}

/// Writes a slice of `File`s.
fn write_list(output: &Path, files: &[(String, String)]) -> io::Result<()> {
    let entry = |(path, place): &(String, String)| {
        format!("File {{ path: {path:?}, text: include_str!({place}) }},\n")
    };
    fs::write(output, format!("&[\n{}]", files.iter().map(entry).collect::<String>()))
}

/// CodeMirror in one file. Without it, the page falls back on a text area.
fn bundle_editor(folder: &Path) -> io::Result<Option<PathBuf>> {
    println!("cargo::rerun-if-env-changed=SCITRACE_PLAIN_EDITOR");
    let is_module = env::var_os("CARGO_CFG_TARGET_FAMILY").is_some_and(|it| it == "wasm");
    if is_module || env::var_os("SCITRACE_PLAIN_EDITOR").is_some() {
        return Ok(None);
    }
    let bundle = folder.join("bundle.js");
    fs::create_dir_all(folder)?;
    for name in EDITOR {
        println!("cargo::rerun-if-changed=web/editor/{name}");
        let Ok(text) = fs::read(Path::new("web/editor").join(name)) else { return Ok(None) };
        if fs::read(folder.join(name)).ok().as_ref() != Some(&text) {
            let _ = fs::remove_file(&bundle);
            fs::write(folder.join(name), text)?;
        }
    }
    let npm = |arguments: &str| {
        let mut npm = Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
        npm.args(arguments.split(' '))
            .current_dir(folder)
            .output()
            .is_ok_and(|it| it.status.success())
    };
    let install =
        "ci --ignore-scripts --no-audit --prefer-offline --fetch-retries=0 --fetch-timeout=20000";
    let is_bundled = bundle.exists() || npm(install) && npm("run bundle");
    if !is_bundled {
        println!("cargo::warning=npm gave no CodeMirror, so the playground gets a plain text area");
    }
    Ok(is_bundled.then_some(bundle))
}
