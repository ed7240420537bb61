//! Errors and verdicts, as an editor shows them.

use serde_json::{Value, json};

use super::positions::Positions;
use crate::{ClaimResult, Comparison, Diagnostic, Status};

const ERROR: u8 = 1;
const WARNING: u8 = 2;
const HINT: u8 = 4;

pub(super) fn of_problem(problem: &Diagnostic, uri: &str, positions: &Positions) -> Value {
    let notes = problem.notes.iter().map(|it| format!("\nnote: {it}"));
    let advice: String =
        notes.chain(problem.help.iter().map(|it| format!("\nhelp: {it}"))).collect();
    let labels = problem.labels.iter().filter(|it| !it.message.is_empty()).map(|label| {
        let location = json!({ "uri": uri, "range": positions.locate(&label.location) });
        json!({ "location": location, "message": label.message })
    });
    json!({
        "range": positions.locate(&problem.location),
        "severity": if problem.is_error() { ERROR } else { WARNING },
        "code": problem.kind,
        "source": "sci",
        "message": format!("{}{advice}", problem.message),
        "relatedInformation": labels.collect::<Vec<_>>(),
    })
}

/// Why a file or a claim has no answer.
pub(super) fn of_failure(message: &str, range: Value) -> Value {
    json!({ "range": range, "severity": WARNING, "source": "sci", "message": message })
}

pub(super) fn of_claim(result: &ClaimResult, range: Value) -> Value {
    let severity = match result.status {
        Status::Pass => HINT,
        Status::Fail => ERROR,
        Status::Undecided => WARNING,
    };
    let ending = result.run.iter().filter_map(|it| it.value.clone().or(it.reason.clone()));
    let evidence: String = result.comparison.iter().map(grounds).chain(ending).collect();
    let status = json!(result.status);
    let message = format!("{}: {evidence}", status.as_str().unwrap_or_default());
    json!({ "range": range, "severity": severity, "code": status, "source": "sci", "message": message })
}

fn grounds(comparison: &Comparison) -> String {
    let mut lines = vec![comparison.verdict.to_string()];
    if comparison.verdict == crate::Verdict::Bounded {
        lines.extend(comparison.covered.map(|it| format!("no difference with {it}")));
    }
    lines.extend(comparison.stuck.as_ref().map(ToString::to_string));
    lines.extend(comparison.reason.clone());
    if let Some(witness) = &comparison.witness {
        lines.push(format!("Only the {} term has the trace {}", witness.side, witness.trace));
        lines.push(witness.story.clone());
        lines.push(format!("This context tells them apart:\n{}", witness.tester));
    }
    lines.join("\n")
}
