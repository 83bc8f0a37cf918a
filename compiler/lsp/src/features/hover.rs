//! Shows the declaration of a name with its documentation, or else the type of an expression.

use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use crate::convert;
use crate::outline::find;
use crate::workspace::Workspace;

pub fn hover(workspace: &Workspace, parameters: HoverParams) -> Option<Hover> {
    let (analysis, offset) = workspace.cursor(&parameters.text_document_position_params)?;
    let describe_name = || {
        let reference = analysis.reference_at(offset)?;
        let symbols = analysis.outline(reference.declaration.file);
        let symbol = find(&symbols, reference.declaration).map(|(symbol, _)| symbol);
        let mut code = analysis.signature(reference.declaration, symbol);
        let [declared, here] =
            [reference.declaration, reference.span].map(|span| analysis.index.types.get(&span));
        if let Some((_, narrowed)) = declared.zip(here).filter(|(declared, here)| declared != here)
        {
            code += &format!(" // here: {narrowed}");
        }
        Some((
            reference.span,
            code,
            symbol.and_then(|symbol| symbol.attributes.documentation.clone()),
        ))
    };
    let describe_expression =
        || analysis.type_at(offset).map(|(span, ty)| (span, ty.to_owned(), None));
    let (span, code, documentation) = describe_name().or_else(describe_expression)?;
    let value = format!("```collie\n{code}\n```\n\n{}", documentation.unwrap_or_default())
        .trim_end()
        .to_owned();
    Some(Hover {
        contents: HoverContents::Markup(MarkupContent { kind: MarkupKind::Markdown, value }),
        range: Some(convert::range(analysis.entry_file(), span)),
    })
}
