// A build with Node puts CodeMirror in this file's place.
export const EditorView = null;
