//! The interpretation of terms: the equations of the paper's section 4, a case for each.
//!
//! A phrase is interpreted in the context of just its free identifiers, and projections bring it
//! into a larger one. A definition therefore has one denotation, wherever it is used.

use hashbrown::HashMap;

use super::relation::{Category, Map, Relation};
use crate::sci::language::term::{Kind, Term, Var, VarId};
use crate::sci::semantics::eval::size;
use crate::support::{Meter, Stop, deep};

/// A map from the tensor of these identifiers' monoids.
#[derive(Clone)]
struct Judgement {
    context: Vec<VarId>,
    map: Map,
}

struct Interpreter<'m, 'b> {
    category: Category,
    definitions: HashMap<usize, Judgement>,
    meter: &'m mut Meter<'b>,
}

/// ⟦Γ ⊢ M⟧
pub(super) fn denote(
    givens: &[Var],
    term: &Term,
    meter: &mut Meter,
) -> Result<(Category, Map), Stop> {
    let mut interpreter =
        Interpreter { category: Category::default(), definitions: HashMap::new(), meter };
    let judgement = interpreter.term(term)?;
    let context: Vec<_> = givens.iter().map(|given| given.id).collect();
    let map = interpreter.within(&context, judgement)?;
    Ok((interpreter.category, map))
}

impl Interpreter<'_, '_> {
    fn term(&mut self, term: &Term) -> Result<Judgement, Stop> {
        self.meter.tick()?;
        deep(|| match term.kind() {
            Kind::Var(x) => Ok(self.identifier(x)),
            Kind::Def(def) => {
                if !self.definitions.contains_key(&def.index) {
                    let body = self.term(&def.body)?;
                    self.definitions.insert(def.index, body);
                }
                Ok(self.definitions[&def.index].clone())
            }
            Kind::Skip => Ok(self.constant(Relation::Skip)),
            Kind::Number(n) => Ok(self.constant(Relation::Numeral(n.clone()))),
            Kind::Diverge => Ok(self.constant(Relation::Empty)),
            // Λ⟦M⟧
            Kind::Lambda(x, body) => self.abstraction(x, body),
            // ⟦λx. M⟧ ; new
            Kind::New(x, body) => {
                let function = self.abstraction(x, body)?;
                Ok(self.then(function, Relation::New))
            }
            // (⟦M⟧ ⊗ ⟦N⟧) ; ev
            Kind::Apply(function, argument, _) => {
                let (f, g) = (self.term(function)?, self.term(argument)?);
                let tensor = self.category.add(Relation::Tensor(f.map, f.context.len(), g.map));
                let both = Judgement { context: [f.context, g.context].concat(), map: tensor };
                self.meter.charge(both.context.len() as u64)?;
                Ok(self.then(both, Relation::Evaluate))
            }
            Kind::Sequence(commands, last) => {
                commands.iter().try_rfold(self.term(last)?, |rest, command| {
                    let parts = vec![self.term(command)?, rest];
                    self.operation(parts, Relation::Seq)
                })
            }
            // ⟦M⟧ ; read
            Kind::Read(variable) => {
                let variable = self.term(variable)?;
                Ok(self.then(variable, Relation::Read))
            }
            Kind::Element(array, index) => {
                let parts = vec![self.identifier(array), self.term(index)?];
                self.operation(parts, Relation::Element(size(array) as u32))
            }
            Kind::Parallel(..) => self.of_children(term, Relation::Seq),
            Kind::Assign(..) => self.of_children(term, Relation::Write),
            Kind::IfZero(..) => self.of_children(term, Relation::IfZero),
            Kind::While(..) => self.of_children(term, Relation::While),
            Kind::Binary(operator, ..) => self.of_children(term, Relation::Operator(*operator)),
        })
    }

    fn identifier(&mut self, x: &Var) -> Judgement {
        Judgement { context: vec![x.id], map: self.category.add(Relation::Identity) }
    }

    fn constant(&mut self, relation: Relation) -> Judgement {
        Judgement { context: Vec::new(), map: self.category.add(relation) }
    }

    /// `f ; g`
    fn then(&mut self, f: Judgement, g: Relation) -> Judgement {
        let g = self.category.add(g);
        Judgement { map: self.category.add(Relation::Compose(f.map, g)), ..f }
    }

    fn abstraction(&mut self, x: &Var, body: &Term) -> Result<Judgement, Stop> {
        let body = self.term(body)?;
        let mut context: Vec<_> = body.context.iter().copied().filter(|it| *it != x.id).collect();
        context.push(x.id);
        let body = self.within(&context, body)?;
        context.pop();
        Ok(Judgement { context, map: self.category.add(Relation::Curry(body)) })
    }

    fn of_children(&mut self, term: &Term, constant: Relation) -> Result<Judgement, Stop> {
        let parts = term.children().map(|child| self.term(child)).collect::<Result<_, _>>()?;
        self.operation(parts, constant)
    }

    /// `⟨⟦M⟧, ⟦N⟧, ...⟩ ; constant`
    fn operation(&mut self, parts: Vec<Judgement>, constant: Relation) -> Result<Judgement, Stop> {
        let mut context: Vec<_> = parts.iter().flat_map(|it| &it.context).copied().collect();
        context.sort_unstable();
        context.dedup();
        let maps =
            parts.into_iter().map(|it| self.within(&context, it)).collect::<Result<_, _>>()?;
        let pairing = Judgement { context, map: self.category.add(Relation::Pairing(maps)) };
        Ok(self.then(pairing, constant))
    }

    /// The same map, from a context that has at least its identifiers.
    fn within(&mut self, context: &[VarId], inner: Judgement) -> Result<Map, Stop> {
        self.meter.charge(context.len() as u64)?;
        if context == inner.context {
            return Ok(inner.map);
        }
        let places: HashMap<_, _> = context.iter().zip(0..).collect();
        let kept = inner.context.iter().map(|x| places[x]).collect();
        Ok(self.category.add(Relation::Project(kept, inner.map)))
    }
}
