// What a test gets when it imports `typescript`: the copy that Jest has loaded already, for its transform. Loading
// another into the sandbox would take a second for each test file.
export = globalThis.sharedTypeScript;
