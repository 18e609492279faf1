//! Each part against a slow form that is written from its definition, and the estimate on noise.

use nalgebra::{DMatrix, DVector};
use nodekin_graph::{Attributes, DenseRows, Direction, EdgeChunk, Graph, Node, Random, SparseRows};
use nodekin_similarity::Registry;

use super::evidence::{self, Context, Sources};
use super::seeds::Seeds;
use super::sparse::{NodeIndex, SparseBlock};
use super::weights::{self, Prior};
use super::{Query, RankMethod, Ranker, Recall};

const QUERY: Query = Query { top: 20, recall_at: 20, explain: 3 };

/// Groups of 20 nodes. Most edges are inside a group, and the others favour low numbers, which become hubs.
fn groups(nodes: usize, direction: Direction, weighted: bool) -> Graph {
    let mut random = Random::new(nodes as u64);
    let mut chunk = EdgeChunk::default();
    for edge in 0..4 * nodes {
        let from = random.below(nodes);
        let hub = (random.unit().powi(3) * nodes as f64) as usize;
        let to = if edge % 4 == 0 { hub } else { from / 20 * 20 + random.below(20) };
        chunk.ends.push([from as Node, to as Node]);
        chunk.weights.extend(weighted.then(|| 0.5 + random.unit()));
    }
    Graph::build(nodes, vec![chunk], direction, weighted).0
}

fn adjacency(graph: &Graph) -> DMatrix<f64> {
    let mut matrix = DMatrix::zeros(graph.nodes(), graph.nodes());
    for from in 0..graph.nodes() {
        for (to, weight) in graph.forward().edges(from as Node) {
            matrix[(from, to as usize)] = weight;
        }
    }
    matrix
}

fn column(block: &SparseBlock, fold: usize, nodes: usize) -> DVector<f64> {
    let mut column = DVector::zeros(nodes);
    for (node, row) in block.iter() {
        column[node as usize] = row[fold];
    }
    column
}

fn auto(graph: &Graph) -> Ranker<'_> {
    Ranker::new(&RankMethod::Auto, graph, 0).unwrap()
}

fn random_nodes(random: &mut Random, nodes: usize, count: usize) -> Vec<Node> {
    let mut all: Vec<Node> = (0..nodes as Node).collect();
    random.sample(&mut all, count);
    all[..count].to_vec()
}

/// A number with gaps, and two words a node. The first word tells the node's remainder by 10.
fn attributes(nodes: usize) -> Attributes {
    let number = |node: usize| if node % 7 == 3 { f32::NAN } else { (node * 13 % 5) as f32 };
    let words = |node: usize| [((node % 10) as u32, 2.0), (10 + (node * node % 3) as u32, 1.0)];
    Attributes {
        dense: DenseRows { width: 1, values: (0..nodes).map(number).collect() },
        sparse: SparseRows::from_rows(13, (0..nodes).map(words)),
        ..Attributes::default()
    }
}

fn centred_embedding(attributes: &Attributes) -> DMatrix<f64> {
    let (nodes, numbers) = (attributes.nodes(), &attributes.dense.values);
    let mut z = DMatrix::zeros(nodes, attributes.features());
    for node in 0..nodes {
        for (word, count) in attributes.sparse.row(node as Node) {
            let holders = attributes.sparse.indices.iter().filter(|&&other| other as usize == word).count();
            z[(node, 1 + word)] = f64::from(count) * (1.0 + ((1 + nodes) as f64 / (1 + holders) as f64).ln());
        }
        z.row_mut(node).normalize_mut();
        let count = |test: &dyn Fn(f32) -> bool| numbers.iter().filter(|&&other| test(other)).count() as f64;
        let rank = count(&|other| other < numbers[node]) + count(&|other| other == numbers[node]) / 2.0;
        if !numbers[node].is_nan() {
            z[(node, 0)] = 12_f64.sqrt() * (rank / count(&|other| !other.is_nan()) - 0.5);
        }
    }
    let mean = z.row_mean();
    DMatrix::from_fn(nodes, z.ncols(), |node, feature| z[(node, feature)] - mean[feature])
}

/// The matrix of each kind of evidence. That of the walk lacks the cut of thin mass.
fn operators(graph: &Graph) -> Vec<DMatrix<f64>> {
    let a = adjacency(graph);
    let root =
        |sums: DVector<f64>| DMatrix::from_diagonal(&sums.map(|k| if k > 0.0 { k.powf(-0.5) } else { 0.0 }));
    let (sending, receiving) = (root(a.row_sum_tr()), root(a.column_sum()));
    let step = &a * &sending * &sending;
    let walk: DMatrix<f64> = (2..=5).map(|t| step.pow(t) * 0.8_f64.powi(t as i32 - 2)).sum();
    let z = centred_embedding(graph.attributes().unwrap());
    let alike = &z * z.transpose();
    let shrink = a.map(|weight| f64::from(weight > 0.0)).column_sum().map(|count| count / (count + 2.0));
    let others = &alike - DMatrix::from_diagonal(&alike.diagonal());
    vec![
        step,
        &receiving * &a * &sending,
        &receiving * &a * &sending * &a * &sending,
        &receiving * walk,
        alike,
        DMatrix::from_diagonal(&shrink) * &receiving * &receiving * &a * others,
    ]
}

#[test]
fn each_kind_of_evidence_follows_its_formula() {
    for (direction, weighted) in
        [(Direction::Ignored, false), (Direction::Ignored, true), (Direction::Out, true)]
    {
        let graph = groups(60, direction, weighted).with_attributes(attributes(60));
        let context = Context::new(&graph);
        let seeds = Seeds::new(&[1, 4, 5, 9, 12, 17, 18, 30, 31, 55], 0);
        let sources = Sources::new(&graph, seeds.nodes());
        let operators = operators(&graph);
        assert_eq!(operators.len(), evidence::kinds(&graph).count());
        for (at, (kind, operator)) in evidence::kinds(&graph).zip(operators).enumerate() {
            let spread = (kind.spread)(&context, &seeds.one_hot(), &mut NodeIndex::new(60));
            for fold in 0..8 {
                let error =
                    (column(&spread, fold, 60) - &operator * column(&seeds.one_hot(), fold, 60)).amax();
                let tolerance = if kind.name == "random walk" { 2e-3 } else { 1e-6 };
                assert!(error < tolerance, "{}: {error}", kind.name);
            }
            // The walk names no sources, and the neighbours' attributes count a seed's likeness to itself.
            for node in (0..60).filter(|_| ![3, 5].contains(&at)) {
                let mut credits = DVector::zeros(60);
                for (seed, credit) in (kind.sources)(&context, &sources, node as Node) {
                    credits[seed as usize] += credit;
                }
                let is_seed = |other: usize| f64::from(seeds.fold_of(other as Node).is_some());
                let expected = DVector::from_fn(60, |other, _| operator[(node, other)] * is_seed(other));
                assert!(
                    (&credits * expected.norm() - &expected * credits.norm()).amax() < 1e-5,
                    "{}",
                    kind.name
                );
                assert_eq!(credits.norm() > 0.0, expected.norm() > 0.0, "{}", kind.name);
            }
        }
    }
}

#[test]
fn the_weights_maximise_the_posterior_within_their_bounds() {
    let mut random = Random::new(1);
    let features = DMatrix::from_fn(400, 2, |_, _| random.unit());
    let is_seed: Vec<bool> = features.row_iter().map(|row| row[0] - row[1] + random.unit() > 1.2).collect();
    let priors = [Prior { mean: 1.0, precision: 3.0, lower_bound: 0.0 }; 2];
    let posterior = |weights: [f64; 2]| {
        let logits = &features * DVector::from_row_slice(&weights);
        let total = logits.map(f64::exp).sum().ln();
        let likelihood: f64 = (0..400).filter(|&row| is_seed[row]).map(|row| logits[row] - total).sum();
        likelihood - weights.iter().map(|weight| 1.5 * (weight - 1.0).powi(2)).sum::<f64>()
    };
    let fitted = weights::fit(&features, &is_seed, &priors);
    let grid = (0..60 * 60).map(|at| posterior([f64::from(at / 60) / 10.0, f64::from(at % 60) / 10.0]));
    assert!(posterior([fitted[0], fitted[1]]) > grid.fold(f64::MIN, f64::max) - 0.01);
    assert!(fitted[0] > 1.5 && fitted[1] == 0.0, "{fitted:?}");
}

#[test]
fn hidden_seeds_do_not_touch_the_scores_that_must_find_them() {
    let graph = groups(400, Direction::Ignored, false).with_attributes(attributes(400));
    let (ranker, nodes): (_, Vec<Node>) = (auto(&graph), (40..64).collect());
    let hidden: Vec<_> =
        Seeds::new(&nodes, 0).iter().filter(|&(_, fold)| fold == 2).map(|seed| seed.0).collect();
    // The folds go by position, so other nodes in the same positions make another hidden fold.
    let spaced: Vec<Node> = nodes.iter().map(|node| 2 * node).collect();
    let moved: Vec<Node> = nodes.iter().map(|node| 2 * node + Node::from(hidden.contains(node))).collect();
    let [first, second] = [spaced, moved].map(|seeds| {
        let best = ranker.with_scorer(&seeds, |seeds, nodes, scorer| {
            let scores = scorer.scores(seeds.hiding(2));
            Ok((ranker.order.best(nodes, &scores.values, seeds.hiding(2), 400), scores.weights))
        });
        best.unwrap()
    });
    assert!(first.1.iter().zip(&second.1).all(|(a, b)| (a.1 - b.1).abs() < 1e-12));
    assert!(first.0.iter().zip(&second.0).all(|(a, b)| a.0 == b.0 && (a.1 - b.1).abs() < 1e-12));
}

#[test]
fn an_index_gives_its_sums_and_the_recall_of_ranking_each_fold_anew() {
    let graph = groups(200, Direction::Ignored, false);
    let a = adjacency(&graph);
    let (common, nodes) = (&a * &a, [20, 21, 23, 26, 27, 30, 31, 33, 38, 39, 90, 150]);
    let method = RankMethod::choose(&Registry::default(), Some(&"cn".parse().unwrap())).unwrap();
    let ranker = Ranker::new(&method, &graph, 0).unwrap();
    let ranking = ranker.rank(&nodes, Query { top: usize::MAX, ..QUERY }).unwrap();
    assert_eq!(ranking.candidates.len(), 200 - nodes.len());
    assert!(ranking.candidates.is_sorted_by(|a, b| a.score >= b.score));
    for candidate in &ranking.candidates {
        let similarity = |seed: &Node| common[(candidate.node as usize, *seed as usize)];
        assert_eq!(candidate.score, nodes.iter().map(similarity).sum::<f64>());
        let mut expected: Vec<Node> = nodes.into_iter().filter(|seed| similarity(seed) > 0.0).collect();
        expected.sort_by(|a, b| similarity(b).total_cmp(&similarity(a)));
        assert_eq!(candidate.seeds, expected[..expected.len().min(3)]);
    }

    let seeds = Seeds::new(&nodes, 0);
    let found = |ranker: &Ranker| {
        let in_fold = (0..8).map(|fold| {
            let training: Vec<_> = seeds.hiding(fold).training().map(|(seed, _)| seed).collect();
            let best = ranker.rank(&training, QUERY).unwrap().candidates;
            best.iter().filter(|candidate| nodes.contains(&candidate.node)).count()
        });
        in_fold.sum::<usize>() as f64 / 12.0
    };
    let recall = ranking.recall.unwrap();
    assert_eq!(recall.method, found(&ranker));
    assert_eq!(recall.degree, found(&Ranker::new(&RankMethod::Degree, &graph, 0).unwrap()));
    // Four folds hide two seeds each, and four hide one.
    assert!((recall.chance - (8.0 * 20.0 / 190.0 + 4.0 * 20.0 / 189.0) / 12.0).abs() < 1e-12);
}

#[test]
fn random_seeds_are_found_by_chance_and_bring_no_hubs() {
    let graph = groups(600, Direction::Ignored, false).with_attributes(attributes(600));
    let (ranker, mut random) = (auto(&graph), Random::new(2));
    let query = Query { top: 10, recall_at: 60, explain: 0 };
    let rank = |_| ranker.rank(&random_nodes(&mut random, 600, 24), query).unwrap();
    let rankings: Vec<_> = (0..150).map(rank).collect();
    let recalls = rankings.iter().filter_map(|ranking| ranking.recall);
    let mean = Recall::mean(recalls.clone()).unwrap();
    assert!((mean.method - mean.chance).abs() < 0.02 && (mean.degree - mean.chance).abs() < 0.02, "{mean:?}");
    assert!(recalls.filter(Recall::beats_baselines).count() < 12);

    let seeds = Seeds::new(&[], 0);
    let hubs: Vec<Node> = ranker.order.by_degree(seeds.all()).take(10).collect();
    let listed = rankings.iter().flat_map(|ranking| &ranking.candidates);
    assert!(listed.filter(|candidate| hubs.contains(&candidate.node)).count() < 1500 / 4);
}

#[test]
fn a_group_is_completed_from_some_of_its_members() {
    let graph = groups(1000, Direction::Ignored, false);
    let seeds: Vec<Node> = (500..512).collect();
    let ranking = auto(&graph).rank(&seeds, QUERY).unwrap();
    let first = &ranking.candidates[..8];
    assert!(first.iter().filter(|candidate| (512..520).contains(&candidate.node)).count() >= 7);
    assert!(first.iter().all(|candidate| candidate.seeds.iter().all(|seed| seeds.contains(seed))));
    assert!(ranking.recall.is_some_and(|recall| recall.method > 0.9 && recall.beats_baselines()));
}

#[test]
fn attributes_find_a_set_that_the_edges_know_nothing_of() {
    let graph = groups(600, Direction::Ignored, false);
    let seeds: Vec<Node> = (0..30).map(|at| 20 * at + 3).collect();
    let recall =
        |graph: &Graph| auto(graph).rank(&seeds, Query { recall_at: 60, ..QUERY }).unwrap().recall.unwrap();
    assert!(recall(&graph).method < 0.3);
    assert!(recall(&graph.with_attributes(attributes(600))).method > 0.6);
}

#[test]
fn attributes_that_are_noise_cost_no_recall() {
    let (graph, mut random) = (groups(600, Direction::Ignored, false), Random::new(3));
    let dense = DenseRows { width: 30, values: (0..18_000).map(|_| random.unit() as f32).collect() };
    let noisy = graph.clone().with_attributes(Attributes {
        dense,
        sparse: SparseRows::empty(600),
        ..Attributes::default()
    });
    let recall = |graph: &Graph| {
        let (ranker, query) = (auto(graph), Query { recall_at: 15, ..QUERY });
        let of_group = |first: Node| ranker.rank(&Vec::from_iter(first..first + 5), query).unwrap();
        (0..600).step_by(5).map(|first| of_group(first).recall.unwrap().method).sum::<f64>() / 120.0
    };
    let (with, without) = (recall(&noisy), recall(&graph));
    assert!(with > without - 0.005, "{with} against {without}");
}

#[test]
fn a_ranking_depends_on_neither_earlier_sets_nor_the_order_of_its_seeds() {
    let graph = groups(200, Direction::Ignored, true);
    let used = auto(&graph);
    used.rank(&[100, 101, 102], QUERY).unwrap();
    assert_eq!(used.rank(&[9, 3, 5, 3], QUERY), auto(&graph).rank(&[3, 5, 9], QUERY));
}

#[test]
fn nodes_without_evidence_come_last_and_distant_ones_name_the_nearest_seed() {
    let path = Graph::from_edges(12, (0..9).map(|node| (node, node + 1)));
    let ranking = auto(&path).rank(&[0], QUERY).unwrap();
    assert_eq!((ranking.candidates.len(), ranking.recall), (11, None));
    for candidate in &ranking.candidates {
        let is_reached = candidate.node <= 5;
        assert_eq!((candidate.score > 0.0, candidate.seeds == [0]), (is_reached, is_reached));
    }
    let isolated = auto(&path).rank(&[10, 11], QUERY).unwrap();
    assert!(isolated.candidates.iter().all(|candidate| candidate.score == 0.0));
    assert!(auto(&path).rank(&Vec::from_iter(0..12), QUERY).unwrap().candidates.is_empty());
}
