//! The entropies of a linear scheme are ranks. Those of real schemes must satisfy every constraint.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_traits::{One, Signed, Zero};
use pircheck_internal::fraction;
use pircheck_reference::{Form, Outcome, Reference, Unknown};
use pircheck_scheme::budget::Meter;
use pircheck_scheme::table::{Settings, Table};
use pircheck_scheme::{Budget, Rational, Scheme};

use super::model::{Model, members};
use super::program::EntropyProgram;
use super::unknowns::Unknowns;
use super::{Block, SettingSolver, generators};
use crate::{CapacitySetting, SearchClass};

fn read(text: &str) -> Scheme {
    Table::read("t.csv", text.as_bytes(), &Settings::default()).unwrap().into_scheme().unwrap()
}

fn setting_of(scheme: &Scheme) -> CapacitySetting {
    let cases = scheme.rows_by_pair().keys().cloned();
    let setting =
        CapacitySetting::new(scheme.setting(), scheme.shuffle_set(), cases, scheme.question());
    setting.unwrap().listed(&Budget::default()).unwrap()
}

/// The outcomes of a case, each with its probability given that case.
fn law<'a>(reference: &'a Reference, model: &Model, case: usize) -> Vec<(&'a Outcome, Rational)> {
    let pair = &model.cases[case].pair;
    let is_own = |outcome: &Outcome| {
        let wanted = outcome.demand.basis().flat_map(|function| function.keys().copied());
        wanted.eq(pair.wanted().messages()) && outcome.side.iter().eq(pair.side())
    };
    let own = reference.outcomes.iter().filter(|(outcome, _)| is_own(outcome)).collect_vec();
    let total: Rational = own.iter().map(|(_, probability)| *probability).sum();
    own.into_iter().map(|(outcome, probability)| (outcome, probability / &total)).collect()
}

/// The mean rank of each set of a block's variables, in sub-packets of the scheme.
fn entropies(scheme: &Scheme, model: &Model, block: &Block) -> Vec<Rational> {
    let (reference, size) = (Reference::new(scheme, scheme.question()), scheme.parameters());
    let unit = |unknown| Form::from([(unknown, 1)]);
    let message = |message| {
        (1..=scheme.setting().length(message))
            .map(|subpacket| unit(Unknown::Data { message, subpacket }))
            .collect_vec()
    };
    let mut sources = (1..=size.messages).map(message).collect_vec();
    sources.extend(
        (1..=size.servers).filter(|_| model.is_coded).map(|server| reference.stored(server)),
    );
    let shared = pircheck_scheme::shared_symbols(scheme.rows()).into_iter();
    sources.resize(model.sources, shared.map(|name| unit(Unknown::Shared(name))).collect());

    let view = |outcome: &Outcome| {
        block.shared.iter().map(|&server| outcome.queries[server].clone()).collect_vec()
    };
    let laws = block.cases.iter().map(|&case| law(&reference, model, case)).collect_vec();
    let mut entropies = vec![Rational::zero(); 1 << block.size(model)];
    for draws in laws
        .iter()
        .multi_cartesian_product()
        .filter(|draws| draws.iter().map(|draw| view(draw.0)).all_equal())
    {
        let alike = laws[0].iter().filter(|(outcome, _)| view(outcome) == view(draws[0].0));
        let of_view: Rational = alike.map(|(_, probability)| probability).sum();
        let probability =
            draws.iter().map(|draw| &draw.1 / &of_view).product::<Rational>() * &of_view;

        let mut variables = sources.clone();
        variables.resize(block.size(model), Vec::new());
        for ((&case, draw), server) in
            block.cases.iter().zip(&draws).cartesian_product(0..model.servers)
        {
            variables[block.answer(model, case, server)] =
                reference.answers(draw.0, server as u32 + 1);
        }
        for (set, entropy) in entropies.iter_mut().enumerate() {
            let rank = reference
                .span(members(set).flat_map(|variable| variables[variable].clone()))
                .rank();
            *entropy += &probability * fraction(rank, 1u32);
        }
    }
    entropies
}

/// The number of rows, if all hold. A scheme that is `symmetric` must meet the symmetries too.
fn rows_that_hold(scheme: &Scheme, at_once: usize, is_symmetric: bool) -> Option<usize> {
    let (setting, budget) = (setting_of(scheme), Budget::default());
    let (solver, meter) =
        (SettingSolver::new(&setting, &budget).unwrap(), Meter::new(&budget, "a test"));
    let (model, joint) = (&solver.model, solver.joint_blocks(at_once, &budget).unwrap());
    let kept = joint.iter().map(Some).chain([None]).filter(|_| is_symmetric);
    let symmetries = kept.flat_map(|kept| generators(model, kept, &meter).unwrap()).collect_vec();
    let unknowns = Unknowns::new(model, &joint, &symmetries, &meter).unwrap()?;

    let unit = fraction(scheme.parameters().subpackets, setting.parameters().subpackets);
    let mut point = BTreeMap::from([(Some(0), Rational::one()), (None, Rational::zero())]);
    for (block, stated) in unknowns.blocks.iter().zip(&unknowns.entropies) {
        for (measured, stated) in entropies(scheme, model, block).into_iter().zip(stated) {
            let excess = measured / &unit - fraction(stated.rank, 1u32);
            if *point.entry(stated.excess).or_insert(excess.clone()) != excess {
                return None;
            }
        }
    }
    let program = EntropyProgram::new(model, &unknowns, &meter).unwrap().linear;
    let values = program
        .rows
        .iter()
        .map(|row| row.entries.iter().map(|(at, factor)| factor * &point[&Some(*at as u32)]).sum());
    let mut values: Vec<Rational> = values.collect();
    let download = -values.pop().unwrap();
    let rate = Reference::new(scheme, scheme.question()).rate().unwrap();
    assert!(download * rate <= model.wanted_size());
    let (equations, inequalities) = values.split_at(program.equations);
    (equations.iter().all(Zero::is_zero) && !inequalities.iter().any(Signed::is_negative))
        .then_some(values.len())
}

const TIAN: &str =
    "# pircheck: K=2 L=1 shuffle=servers+messages\nW,p,DB1,DB2\n1,1/2,a,0\n1,1/2,b,a+b\n";

#[test]
fn real_schemes_satisfy_every_constraint() {
    for text in [
        TIAN,
        "# pircheck: K=3 L=1 shuffle=servers+messages\nW,S,p,DB1,DB2\n1,2,2/3,0,a+b\n1,2,1/3,a+b+c,b+c\n",
        "# pircheck: K=2 L=1 random=r shared=s database=private shuffle=messages\nW,p,DB1,DB2\n1,1,r1*X1+r2*X2+s1,r1*X1+X1+r2*X2+s1\n",
        "# pircheck: K=2 L=1 q=3 random=r silent=1 shuffle=messages\nW,p,DB1,DB2,DB3\n1,1,r1*X1+r2*X2,r1*X1+X1+r2*X2,r1*X1+2*X1+r2*X2\n",
        "# pircheck: K=2 L=2 stripe=2\nW,p,DB1,DB2,DB3\ncode,,x1,x2,x1+x2\n1,1,X1.1|X2.1,X1.1|X2.1,0\n2,1,X1.1|X2.1,X1.1|X2.1,0\n",
        "# pircheck: K=2 L=2 lengths=2,1 prior=3/4,1/4 colluding=2\nW,p,DB1,DB2,DB3\n1,1,X1.1,X1.2,X2.1\n2,1,X1.1,X1.2,X2.1\n",
    ] {
        assert!(rows_that_hold(&read(text), 2, false) > Some(10), "{text}");
    }
    assert!(rows_that_hold(&read(TIAN), 2, true).is_some());
}

#[test]
fn best_schemes_for_graphs_satisfy_the_pairs_the_triples_and_the_symmetries() {
    for (stores, privacy, at_once) in
        [("1 3,1 2,2 3", "demand", 2), ("1 3,1 2,2 3", "demand", 3), ("1,1 2 3,2 3", "local", 2)]
    {
        let rows = (1..=3).map(|demand| format!("{demand},1,0,0,0\n")).join("");
        let blank = read(&format!(
            "# pircheck: K=3 L=1 privacy={privacy}\nW,p,DB1,DB2,DB3\nstores,,{stores}\n{rows}"
        ));
        let best = setting_of(&blank)
            .best_of(&SearchClass::default(), &Budget::default())
            .unwrap()
            .best
            .unwrap();
        assert!(rows_that_hold(&best.scheme, at_once, true) > Some(10), "{stores}");
    }
}

#[test]
fn a_scheme_that_leaks_or_does_not_decode_breaks_a_constraint() {
    for text in [
        TIAN.replace("1/2,a,0", "2/3,a,0").replace("1/2,b", "1/3,b"),
        TIAN.replace("b,a+b", "a+b,a+b"),
    ] {
        assert_eq!(rows_that_hold(&read(&text), 2, false), None, "{text}");
    }
}
