//! Test results as JUnit XML. It holds no times, so the same tests always give the same file.

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::result::TestResult;
use crate::source::printable;

/// `results` pairs each result with the text of its failure. There is a suite for each file.
pub fn junit(results: &[(TestResult, String)]) -> Result<String, String> {
    let mut report = Report::new("usrc");
    for of_file in results.chunk_by(|(one, _), (other, _)| one.file == other.file) {
        let mut suite = TestSuite::new(printable(&of_file[0].0.file).into_owned());
        suite.add_test_cases(of_file.iter().map(|(result, details)| test_case(result, details)));
        report.add_test_suite(suite);
    }
    report.to_string().map_err(|error| error.to_string())
}

fn test_case(result: &TestResult, details: &str) -> TestCase {
    let status = result.failure.as_ref().map_or_else(TestCaseStatus::success, |failure| {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status
            .set_message(printable(&failure.headline()).into_owned())
            .set_description(printable(details).into_owned());
        status
    });
    let mut case = TestCase::new(printable(&result.name).into_owned(), status);
    case.set_classname(printable(&result.file).into_owned());
    case.extra.insert("file".into(), printable(&result.file).into_owned().into());
    case.extra.insert("line".into(), result.line.to_string().into());
    case.add_property(("tstates", result.tstates.to_string().as_str()));
    if !result.output.is_empty() {
        case.set_system_out(printable(&result.output).into_owned());
    }
    case
}
