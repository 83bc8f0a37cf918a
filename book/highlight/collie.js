// Teaches mdBook's highlight.js the Collie language, and colours the blocks that are marked with it.

hljs.registerLanguage("collie", (hljs) => {
    const keywords = {
        keyword:
            "abstract as base break catch class const continue default do else enum extend extends " +
            "extern finally for function if implements in instanceof interface is new operator " +
            "private protected public return static switch this throw try type using var while",
        literal: "true false unset null Infinity NaN",
        type:
            "number integer decimal bool tribool char character string none void object array " +
            "pointer buffer list set map float double bit byte word dword short int long " +
            "i8 i16 i32 i64 u8 u16 u32 u64 isize usize",
    };
    const escape = hljs.BACKSLASH_ESCAPE;
    const hole = { className: "subst", begin: /\{/, end: /\}/, keywords };
    const string = {
        className: "string",
        variants: [
            { begin: /@"""/, end: /"""/, contains: [escape, hole] },
            { begin: /@"/, end: /"/, contains: [escape, hole] },
            { begin: /"""/, end: /"""/, contains: [escape] },
            { begin: /(\bre)?"/, end: /"|$/, contains: [escape] },
            { begin: /'/, end: /'|$/, contains: [escape] },
            { begin: /```/, end: /```/ },
            { begin: /`/, end: /`/ },
        ],
    };
    const number = {
        className: "number",
        begin: /\b(0[xbo][\da-fA-F_]+|\d[\d_]*(\.\d[\d_]*)?([eE][+-]?\d+)?f?)/,
    };
    // A member is no keyword, whatever it is called: `xs.map(f)`.
    const member = { begin: /\.[A-Za-z_]\w*/ };
    hole.contains = [string, number, member];
    return {
        name: "Collie",
        keywords,
        contains: [
            hljs.C_LINE_COMMENT_MODE,
            hljs.COMMENT(/\/\*/, /\*\//, { contains: ["self"] }),
            string,
            number,
            member,
            { className: "meta", begin: /@\w+|^#!.*/ },
        ],
    };
});

for (const block of document.querySelectorAll("code.language-collie")) {
    block.innerHTML = hljs.highlight("collie", block.textContent, true).value;
}
