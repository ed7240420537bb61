//! The analyzer as a WebAssembly module, with one function.
#![cfg(target_family = "wasm")]

/// Takes and gives the JSON of the playground's routes.
#[wasm_bindgen::prelude::wasm_bindgen]
pub fn answer(route: &str, body: &str) -> String {
    scitrace::answer_in_browser(route, body)
}
