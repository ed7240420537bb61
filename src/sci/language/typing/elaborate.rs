//! The typing rules without the splitting of contexts, and the translation from phrases to terms.
//!
//! The wanted type is pushed down to the leaves, so that an error points at the smallest phrase at
//! fault. After an error, inference goes on as if the phrase had fitted.

use super::errors::{Construct, Mismatch, Slip, TypeError};
use super::infer::{Inference, MOST_PROBLEMS, Owner, Unfilled};
use crate::sci::language::scope::{Global, Globals};
use crate::sci::language::syntax::{Cell, Compare, Contents, Form, Operator, Phrase};
use crate::sci::language::term::{Kind, Role, Term, Var, Written};
use crate::sci::language::types::Type;
use crate::source::infer::{Clash, Connective, Shape, TypeVar, Unifier};
use crate::source::{Ident, Name, Param, Problem, Span};
use crate::support::{Arithmetic, Nat, deep};

pub(super) struct Elaborator<'i, 'a> {
    pub inference: &'i mut Inference<'a>,
    pub globals: &'i Globals,
}

impl Elaborator<'_, '_> {
    fn unifier(&mut self) -> &mut Unifier<Type> {
        &mut self.inference.unifier
    }

    fn is(&mut self, ty: TypeVar, ground: Type) -> bool {
        self.unifier().shape(ty) == Shape::Ground(ground)
    }

    fn at(&mut self, phrase: &Phrase, ty: Type) -> Term {
        let wanted = self.unifier().known(&ty);
        self.phrase(phrase, wanted)
    }

    pub(super) fn phrase(&mut self, phrase: &Phrase, wanted: TypeVar) -> Term {
        self.inference.size += 1;
        deep(|| match &*phrase.form {
            Form::Lambda(params, body) => self.lambda(phrase, params, body, wanted),
            Form::Apply(..) => self.call(phrase, wanted),
            Form::New(cells, body) => self.allocate(phrase, cells, body, wanted),
            _ => Term::new(self.kind(phrase, wanted), phrase.span),
        })
    }

    fn kind(&mut self, phrase: &Phrase, wanted: TypeVar) -> Kind {
        let span = phrase.span;
        let number = |value: Nat| Term::new(Kind::Number(value), span);
        let (kind, ty) = match &*phrase.form {
            Form::Name(name) => return self.name(phrase, name, wanted),
            Form::Diverge => {
                self.inference.diverging.push(wanted);
                return Kind::Diverge;
            }
            Form::Let { name, params, value, body } => {
                let result = self.unifier().unknown();
                let (value, ty) = self.function(params, value, result, name.span.to(value.span));
                let var = self.bind(name, Role::Parameter, ty);
                let body = self.phrase(body, wanted);
                self.unbind(&var);
                return Kind::Apply(Term::new(Kind::Lambda(var, body), span), value, Written::Let);
            }
            Form::Sequence(phrases) => {
                self.restrict(wanted, Construct::Sequence, span);
                let (commands, last) = phrases.split_at(phrases.len() - 1);
                let commands =
                    commands.iter().map(|command| self.at(command, Type::COMM)).collect();
                return Kind::Sequence(commands, self.phrase(&last[0], wanted));
            }
            Form::Parallel(left, right) => {
                self.restrict(wanted, Construct::Parallel, span);
                return Kind::Parallel(self.at(left, Type::COMM), self.phrase(right, wanted));
            }
            Form::If(test, then, Some(otherwise)) | Form::IfZero(test, then, otherwise) => {
                self.restrict(wanted, Construct::If, span);
                let test = if matches!(*phrase.form, Form::If(..)) {
                    self.test(test)
                } else {
                    self.at(test, Type::EXP)
                };
                return Kind::IfZero(
                    test,
                    self.phrase(then, wanted),
                    self.phrase(otherwise, wanted),
                );
            }
            Form::If(test, then, None) => {
                let (test, then_type) = (self.test(test), self.unifier().unknown());
                let then = self.phrase(then, then_type);
                let comm = self.unifier().known(&Type::COMM);
                if self.unifier().unify(then_type, comm).is_err() {
                    self.mismatch(then.span(), comm, then_type, Slip::MissingElse);
                    return Kind::IfZero(test, then.clone(), then);
                }
                (Kind::IfZero(test, then, Term::new(Kind::Skip, span)), Type::COMM)
            }
            Form::Binary(Operator::Compare(Compare::Equal), left, right)
                if self.is_variable(left) && !self.is(wanted, Type::EXP) =>
            {
                let is_command = self.is(wanted, Type::COMM);
                self.inference
                    .report(span, TypeError::EqualsForAssign { target: left.span, is_command });
                return Kind::Assign(self.at(left, Type::VAR), self.at(right, Type::EXP));
            }
            Form::Element(array, index) => (self.element(array, index), Type::VAR),
            Form::Number(value) => (Kind::Number(value.clone()), Type::EXP),
            Form::Truth(truth) => (Kind::Number(Nat::truth(*truth)), Type::EXP),
            Form::Skip => (Kind::Skip, Type::COMM),
            Form::While(test, body) => {
                (Kind::While(self.test(test), self.at(body, Type::COMM)), Type::COMM)
            }
            Form::Assign(target, value) => {
                (Kind::Assign(self.at(target, Type::VAR), self.at(value, Type::EXP)), Type::COMM)
            }
            Form::Read(variable) => (Kind::Read(self.at(variable, Type::VAR)), Type::EXP),
            Form::Succ(a) => (
                Kind::Binary(Arithmetic::Add.into(), self.at(a, Type::EXP), number(Nat::ONE)),
                Type::EXP,
            ),
            Form::Pred(a) => (
                Kind::Binary(Arithmetic::Subtract.into(), self.at(a, Type::EXP), number(Nat::ONE)),
                Type::EXP,
            ),
            Form::Not(a) => (
                Kind::IfZero(self.at(a, Type::EXP), number(Nat::ONE), number(Nat::ZERO)),
                Type::EXP,
            ),
            Form::And(a, b) => (
                Kind::IfZero(self.at(a, Type::EXP), self.at(b, Type::EXP), number(Nat::ONE)),
                Type::EXP,
            ),
            Form::Or(a, b) => (
                Kind::IfZero(self.at(a, Type::EXP), number(Nat::ZERO), self.at(b, Type::EXP)),
                Type::EXP,
            ),
            Form::Binary(operator, a, b) => {
                (Kind::Binary(*operator, self.at(a, Type::EXP), self.at(b, Type::EXP)), Type::EXP)
            }
            Form::Lambda(..) | Form::Apply(..) | Form::New(..) => {
                unreachable!("these make several nodes")
            }
        };
        let found = self.unifier().known(&ty);
        self.fit(phrase, found, wanted);
        kind
    }

    fn restrict(&mut self, ty: TypeVar, construct: Construct, span: Span) {
        // The links of a chain share one type, and need one error at most.
        let is_repeat =
            self.inference.restricted.last().is_some_and(|it| (it.0, it.1) == (ty, construct));
        if !is_repeat && !self.is(ty, Type::COMM) {
            self.inference.restricted.push((ty, construct, span));
        }
    }

    fn fit(&mut self, phrase: &Phrase, found: TypeVar, wanted: TypeVar) {
        let Err(clash) = self.unifier().unify(found, wanted) else { return };
        let is_function = matches!(self.unifier().shape(found), Shape::Compound(..));
        let slip = match &*phrase.form {
            _ if clash == Clash::Circular => Slip::Circular,
            _ if self.is(found, Type::VAR) && self.is(wanted, Type::EXP) => Slip::MissingRead,
            Form::Read(variable) if self.is(wanted, Type::VAR) => Slip::NeedlessRead(variable.span),
            Form::Assign(..) if self.is(wanted, Type::EXP) => Slip::AssignForEquals,
            _ if is_function && matches!(self.unifier().shape(wanted), Shape::Ground(_)) => {
                Slip::MissingArgument
            }
            _ => Slip::None,
        };
        self.mismatch(phrase.span, wanted, found, slip);
    }

    fn mismatch(&mut self, span: Span, wanted: TypeVar, found: TypeVar, slip: Slip) {
        if self.inference.problems.len() < MOST_PROBLEMS
            || !self.inference.problems.last().is_some_and(Problem::is_error)
        {
            let (wanted, found) = (self.unifier().show(wanted), self.unifier().show(found));
            self.inference.report(span, TypeError::Mismatch(Mismatch { wanted, found, slip }));
        }
    }

    /// The test of a `while` or an `if`.
    fn test(&mut self, test: &Phrase) -> Term {
        if matches!(&*test.form, Form::Number(value) if !value.is_zero()) {
            self.inference.report(test.span, TypeError::NumberIsFalse);
        }
        self.at(test, Type::EXP)
    }

    fn local(&self, name: &str) -> Option<(Var, TypeVar)> {
        self.inference.locals.get(name)?.last().cloned()
    }

    fn lookup(&mut self, name: &Name) -> Option<(Kind, TypeVar)> {
        if let Some((var, ty)) = self.local(name) {
            return Some((Kind::Var(var), ty));
        }
        Some(match self.globals.get(name)? {
            Global::Given(var) => (Kind::Var(var.clone()), self.unifier().known(var.ty.get())),
            Global::Def(def) => {
                let pending = self.inference.definitions.get(def.index).copied();
                (
                    Kind::Def(def.clone()),
                    pending.unwrap_or_else(|| self.unifier().known(def.ty.get())),
                )
            }
            Global::Broken => (Kind::Skip, self.unifier().unknown()),
        })
    }

    fn is_variable(&mut self, phrase: &Phrase) -> bool {
        match &*phrase.form {
            Form::Name(name) => self.lookup(name).is_some_and(|(_, ty)| self.is(ty, Type::VAR)),
            form => matches!(form, Form::Element(..)),
        }
    }

    fn name(&mut self, phrase: &Phrase, name: &Name, wanted: TypeVar) -> Kind {
        match self.lookup(name) {
            Some((Kind::Var(var), _)) if matches!(var.role, Role::Array(_)) => {
                self.inference.report(phrase.span, TypeError::WholeArray);
                Kind::Skip
            }
            Some((kind, ty)) => {
                self.fit(phrase, ty, wanted);
                kind
            }
            None => self.unknown(name, phrase.span),
        }
    }

    fn unknown(&mut self, name: &str, span: Span) -> Kind {
        let Inference { locals, problems, .. } = &mut *self.inference;
        let locals =
            locals.iter().filter(|(_, binders)| !binders.is_empty()).map(|(name, _)| &**name);
        let constants = ["skip", "diverge", "true", "false", "succ", "pred", "ifzero"].into_iter();
        let known = constants.chain(locals).chain(self.globals.keys().map(|name| &**name));
        problems.push(Problem::unknown_name(
            name,
            span,
            known.take(if problems.len() < MOST_PROBLEMS / 10 { usize::MAX } else { 0 }),
        ));
        Kind::Skip
    }

    fn element(&mut self, array: &Ident, index: &Phrase) -> Kind {
        let index = self.at(index, Type::EXP);
        match self.lookup(&array.name) {
            Some((Kind::Var(var), _)) if matches!(var.role, Role::Array(_)) => {
                Kind::Element(var, index)
            }
            Some(_) => {
                self.inference.report(array.span, TypeError::NotAnArray);
                Kind::Skip
            }
            None => self.unknown(&array.name, array.span),
        }
    }

    fn bind(&mut self, name: &Ident, role: Role, ty: TypeVar) -> Var {
        let var = self.inference.binder(name, role);
        match self.unifier().shape(ty) {
            Shape::Ground(ground) => var.ty.fill(ground),
            _ => {
                let (slot, owner) = (var.ty.clone(), Owner::Parameter(name.name.clone()));
                self.inference.unfilled.push(Unfilled { slot, ty, owner, span: name.span });
            }
        }
        self.inference.locals.entry(name.name.clone()).or_default().push((var.clone(), ty));
        var
    }

    fn unbind(&mut self, var: &Var) {
        self.inference.locals.get_mut(&var.name).and_then(Vec::pop);
    }

    /// `\params. body` and its type, where the body has type `result`.
    pub(super) fn function(
        &mut self,
        params: &[Param<Type>],
        body: &Phrase,
        result: TypeVar,
        span: Span,
    ) -> (Term, TypeVar) {
        let types: Vec<_> =
            params.iter().map(|param| self.inference.annotated(param.ty.as_ref())).collect();
        let whole = types.iter().rfold(result, |result, ty| self.unifier().function(*ty, result));
        (self.abstraction(params, &types, body, result, span), whole)
    }

    fn lambda(
        &mut self,
        phrase: &Phrase,
        params: &[Param<Type>],
        body: &Phrase,
        wanted: TypeVar,
    ) -> Term {
        let types: Vec<_> =
            params.iter().map(|param| self.inference.annotated(param.ty.as_ref())).collect();
        let result = self.unifier().unknown();
        let whole = types.iter().rfold(result, |result, ty| self.unifier().function(*ty, result));
        self.fit(phrase, whole, wanted);
        self.abstraction(params, &types, body, result, phrase.span)
    }

    fn abstraction(
        &mut self,
        params: &[Param<Type>],
        types: &[TypeVar],
        body: &Phrase,
        result: TypeVar,
        span: Span,
    ) -> Term {
        let vars: Vec<_> = params
            .iter()
            .zip(types)
            .map(|(param, ty)| self.bind(&param.name, Role::Parameter, *ty))
            .collect();
        let body = self.phrase(body, result);
        vars.into_iter().rfold(body, |body, var| {
            self.unbind(&var);
            Term::new(Kind::Lambda(var, body), span)
        })
    }

    fn call(&mut self, phrase: &Phrase, wanted: TypeVar) -> Term {
        let (mut head, mut arguments) = (phrase, Vec::new());
        while let Form::Apply(function, argument) = &*head.form {
            arguments.push((argument, head.span));
            head = function;
        }
        let mut ty = self.unifier().unknown();
        let mut term = self.phrase(head, ty);
        for (argument, span) in arguments.into_iter().rev() {
            let Some((parameter, result)) = self.unifier().parts(ty, Connective::Function) else {
                let found = self.unifier().show(ty);
                self.inference.report(
                    term.span(),
                    TypeError::NotAFunction { found, argument: argument.span },
                );
                return term;
            };
            term =
                Term::new(Kind::Apply(term, self.phrase(argument, parameter), Written::Call), span);
            ty = result;
        }
        self.fit(phrase, ty, wanted);
        term
    }

    fn allocate(
        &mut self,
        phrase: &Phrase,
        cells: &[Cell],
        body: &Phrase,
        wanted: TypeVar,
    ) -> Term {
        self.restrict(wanted, Construct::New, phrase.span);
        let var_type = self.unifier().known(&Type::VAR);
        let declare = |cell: &Cell| {
            let (role, initial) = match &cell.contents {
                Contents::Zero => (Role::Cell, None),
                Contents::Initial(value) => (Role::Cell, Some(self.at(value, Type::EXP))),
                Contents::Array(length) => (Role::Array(*length), None),
            };
            (self.bind(&cell.name, role, var_type), initial)
        };
        let declared: Vec<_> = cells.iter().map(declare).collect();
        let body = self.phrase(body, wanted);
        declared.into_iter().rfold(body, |mut body, (var, initial)| {
            self.unbind(&var);
            if let Some(value) = initial {
                let (cell, span) =
                    (Term::new(Kind::Var(var.clone()), var.span), var.span.to(value.span()));
                body = Term::new(
                    Kind::Sequence(vec![Term::new(Kind::Assign(cell, value), span)], body),
                    phrase.span,
                );
            }
            Term::new(Kind::New(var, body), phrase.span)
        })
    }
}
