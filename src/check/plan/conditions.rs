//! A plan that was made for all data, used under conditions.

use super::Subject;
use crate::check::context::Context;
use crate::logic::{Pred, Rule};
use crate::results::{Omission, Proviso};
use crate::suite::Test;

impl<'a> Context<'a> {
    /// Under the conditions that make a difference to the subject. `None` if none does.
    pub(in crate::check) fn conditional(
        &self,
        subject: &Subject<'_>,
    ) -> Option<(Self, Vec<Proviso>)> {
        let can_equate = self.scope.admits_any(Pred::SAME)
            || subject.rewriting.program.rules().iter().any(Rule::equates);
        let provisos = [
            (can_equate && !self.scope.unique_names).then_some(Proviso::UniqueNames),
            (!subject.omissions.is_empty()).then_some(Proviso::WithoutUnread),
        ];
        let provisos: Vec<Proviso> = provisos.into_iter().flatten().collect();
        (!provisos.is_empty() && self.inconsistency().is_none())
            .then(|| (self.given(&provisos), provisos))
    }

    pub(in crate::check) fn omissions<'s>(&self, subject: &'s Subject<'_>) -> &'s [Omission] {
        if self.is_without_unread() {
            &[]
        } else {
            &subject.omissions
        }
    }

    pub(in crate::check) fn omissions_of_bound<'s>(
        &self,
        subject: &'s Subject<'_>,
    ) -> &'s [Omission] {
        match self.omissions(subject) {
            [] => &[],
            _ => &subject.omissions_of_bound,
        }
    }

    /// Whether the data of a test is in scope, also where the test was made for a wider one.
    pub(in crate::check) fn admits(&self, subject: &Subject<'_>, test: &Test) -> bool {
        test.is_in_scope && (!self.is_conditional() || subject.maker(self).is_in_scope(&test.abox))
    }
}
