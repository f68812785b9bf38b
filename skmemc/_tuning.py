"""Every number of the default model and its questions that was chosen by benchmarks."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Tuning:
    """The defaults. `benchmarks/ablation.py` passes in others, and docs/method.md explains them."""

    # Prior variance of a label that each embedding explains. One with 0 is left out.
    sdp: float = 0.1  # The SDP's rows with no label.
    spectral: float = 0.06  # Singular vectors of the adjacency.
    degrees: float = 0.02  # Log degrees.
    features: float = 0.06  # A node's own features. Smoothed over the links, they get twice that.
    edge_types: float = 0.1  # What direction and kinds show, for all layers together.
    noise: float = 0.4  # What no embedding explains, and also the intercept.

    # The embeddings themselves.
    long_paths: float = 10  # The median distance from which nearness to random nodes is one.
    role_frequency: float = 1.5  # How fast the random Fourier features of the degrees vary.
    restart: float = 0.1  # Restart probability of the PageRank that smooths features.
    convincing_tie: float = 5  # z-score of linked nodes' likeness that gives that half its prior.

    # Learning the prior variances by marginal likelihood.
    group_spread: float = 1.4  # Prior standard deviation of the log variance of a group of columns,
    column_spread: float = 0.5  # and of one column within it.
    feature_odds: float = 3  # Odds that only features matter, where links are unrelated to them.
    plain_odds: float = 0.2  # Prior odds that direction and kinds say nothing.
    evidence_steps: int = 4  # Newton steps.

    # The second stage.
    learner_spread: float = 0.5  # Prior standard deviation of each learner's weight, around 0,
    untested_propagation: float = 2  # or around this for propagation that no label can test.

    # Hints, of which the classes' names are one source.
    own_hints: float = 0.04  # Prior variance of a label that a node's words or a guess explain,
    smoothed_hints: float = 0.2  # and that the words around it do.
    hint_smoothing: float = 4  # Ridge penalty of the hints' regression on the embeddings.
    self_training: float = 0.006  # That of a round of self-training, per node,
    last_self_training: float = 0.002  # and of the last round.
    hint_sharpness: float = 3  # Logits per standard deviation of a round's scores.
    hinted_sizes: float = 0.5  # Share of the differences in class size that a round keeps.
    self_trained: float = 0.25  # The self-trained guess's least weight with no answer. It has all
    following_features: float = 0.3  # if the neighbours' hints count this much against a hint.
    clear_graph: float = 0.75  # What the graph's skill lacks of this goes to the hints as they are.
    guess_spread: float = 0.15  # Prior standard deviation of each guess's weight.
    early_discount: float = 0.3  # Factor on the prior variances at first, beside guesses that fit.
    labels_to_overrule: float = 40  # Labels at which it has risen to its square root.
    labels_to_claim: float = 2  # Labels at which half of the estimated lead over chance is claimed.

    # Hubs whose labels mislead.
    most_hubs: float = 0.4  # The largest share of the nodes that can count as hubs. 0 is none.
    hub_evidence: float = 0.5  # Log Bayes factor, for each class, that a cut by degree needs,
    hub_harm: float = 1.4  # and z-score of the harm that the hubs' labels do to the others.
    hub_worth: float = 0.3  # Factor on the score of the top tenth by degree, before any label.
    labels_to_judge_hubs: float = 40  # Labels at which it has risen to its square root.
    hub_questions: float = 0.3  # Hubs are asked about below this times their share of the labels.
    cut_questions: float = 5  # Nodes on neither known side are asked about this times their share.

    # The block model.
    diffusion_effort: float = 60  # Sweeps of the diffusion, times the mean degree.
    source_power: float = 0.75  # A label's strength as a source is its degree to this power.
    faint_diffusion: float = 0.7  # Diffused evidence of this size, over the typical, counts half.
    field_start: float = 3  # Logits per unit of evidence at the start of the mean field.
    field_gain: float = 0.55  # Logits from one neighbour, over the root of the class count.
    field_tempering: float = 0.35  # The gain falls with the degree to this power.
    field_sweeps: int = 2  # Sweeps of the mean field.
    size_smoothing: float = 5  # Labels added to each class's count, for its prior.

    # The first stage.
    inverse_temperature: float = 2.4  # Logits per unit of the ridge's score, with two classes.
    block_degree: float = 7  # Mean degree at which the block model can have weight 1.
    faint_embeddings: float = 0.5  # Explained variance, over the noise, that chance may give.
    least_block_weight: float = 0.1  # Below this the block model is not computed.
    labels_to_doubt: float = 8  # Labels per community at which an unseen one has even odds.

    # The estimate of accuracy.
    # A regression on runs with known classes gave these. Its log odds fall with
    luck: float = 2  # themselves, over the root of the number of labels,
    evidence_of_luck: float = 5  # or half as much at this log Bayes factor over chance;
    prominence: float = 1.1  # how much higher the labelled nodes' log degree is, over that root;
    unseen: float = 12  # and the share of labels that are alone in their class. They rise with
    hardness: float = 0.6  # the share of labels that are closer calls than most nodes.
    sample_worth: float = 3.5  # It is as sure as a random sample of this times that root.
    novel_distance: float = 2  # Standard deviations by which a new class lies further out.

    # The questions.
    question_sharpness: float = 3  # Factor on the logits that questions see, with very many labels.
    labels_to_sharpen: float = 100  # Labels at which that factor is half as large.
    margin_power: float = 1.3  # Power of a candidate's nearness to a tie, in a proven model.
    convincing_evidence: float = 15  # Log Bayes factor over chance at which that is half as large.
    stake_power: float = 2  # Power of another node's nearness to a tie, as the worth of moving it.
    block_reach: float = 1.5  # Power of a candidate's reach along edges, per unit of block weight.
    candidates: int = 300  # Nodes drawn as possible questions,
    evaluated: int = 600  # and as those whose change is measured.
    hub_labels: float = 0.3  # Some are random while more labels than this are of the top tenth.
    worth_choosing: float = 0.3  # And while the embeddings explain less than this, over the noise.
    lone_features: float = 2  # And this times the share of unproven features unrelated to links.
    twins: float = 0.1  # Squared distance, over the mean, within which picks count as twins.

    # The same without the ridge.
    screen_power: float = 2  # Power of a candidate's nearness to a tie.
    reach: float = 1.8  # How strongly a change passes along an edge.
    neighbour_discount: float = 0.5  # Factor on the scores of a pick's neighbours, in a batch.
    alike_discount: float = 0.15  # Loss of score for nodes torn between the same classes.

    # The search for communities that have no label.
    anchor_patience: int = 2  # It takes every question up to this many labels per class seen,
    anchor_every: int = 4  # then one question in this many,
    anchor_last: int = 10  # and ends at this many labels per community.
    anchor_chance: float = 0.3  # The least chance that a node is of an unseen community.
    anchor_penalty: float = 2  # Loss of log score for being a short walk from the labels.

    # The search for the members of one class.
    search_background: int = 40  # Random nodes that count as non-members when weights are learned.
    search_learning: float = 0.5  # Share of the learned weights, beside the prior ones.
    search_neighbours: float = 0.05  # Share of an answer's error that goes to its neighbours.
    search_roaming: float = 0.8  # A scout's largest bonus, over the members' mean held-out score.
    search_fading: float = 0.25  # It falls as this power of what is left to learn.
    search_trials: float = 50  # Answers at which the hope of other members is half its limit.
    search_name_lead: float = 2  # Standard deviations of likeness to the name that give even odds.
    search_name_spread: float = 1  # Prior standard deviation of the name's weight, around 1.
    search_slope: float = 6.3  # Prior mean of the logits per unit of score,
    search_offset: float = -3.8  # and of the logit at a score of 0.
