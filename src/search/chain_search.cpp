#include "search/chain_search.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

#include "search/shortlist.h"
#include "search/tune.h"

namespace loadstone {
namespace {

struct Resident {
  double time;
  double exit;   // Least change in waste if it leaves.
  double size;   // Weighted.
  int job;
};

struct Node {
  int job;
  int parent;
  int via;  // The option that the parent's job takes, pushing this one out.
  int depth;
  double cost;
  double root_room;
};

class ChainSearch final : public Engine {
 public:
  ChainSearch(const Problem& problem, std::span<const double> weights, std::uint64_t seed, int stream)
      : problem_(problem), weights_(weights), random_(seed, stream), m_(problem.num_machines()) {}
  ~ChainSearch() override { if (TUNE(STATS, 0)) fprintf(stderr, "searches %ld moves %ld bumps %ld nodes %ld jobs %d opts %zu alpha %g restarts %ld\n", searches_, moves_, bumps_, nodes_total_, list_.size(), list_.options.size(), mean_alpha(), restarts_); }
  double mean_alpha() const { double s = 0; for (int i = 0; i < (int)price_.size(); ++i) s += std::log(price_[i] / list_.weight[i]); return std::exp(s / m_); }

  [[nodiscard]] std::string_view name() const override { return "chains"; }

  void run(Findings& findings, Budget& slice, Budget& whole) override {
    while (!findings.is_good_enough() && slice.spend(1)) {
      if (findings.makespan() < known_ || stale_) {
        if (!restart(findings, whole)) return;
      }
      step(findings, slice);
    }
  }

 private:
  double target_for(const Findings& findings) const {
    const double best = findings.makespan();
    const double below = problem_.grid.just_below(best);
    const double deep = best - TUNE(DEEP, 0.03) * (best - findings.bound());
    return std::min(below, problem_.grid.round_up(deep));
  }

  bool restart(const Findings& findings, Budget& whole) {
    ++restarts_;
    known_ = findings.makespan();
    if (!list_.build(problem_, weights_, findings.assignment(), problem_.grid.just_below(known_), random_, whole)) { stale_ = true; return false; }
    stale_ = false;
    listed_gap_ = known_ - findings.bound();
    target_ = target_for(findings) * (1 + 1e-13);
    choice_ = list_.start_choice;
    residents_.assign(m_, {});
    room_.assign(m_, 0);
    if (price_.empty()) { for (int i = 0; i < m_; ++i) price_.push_back(TUNE(A0, 1) * list_.weight[i]); }
    for (int job = 0; job < list_.size(); ++job) settle(job);
    for (int i = 0; i < m_; ++i) measure(i);
    label_.assign(list_.size(), 0);
    stamp_.assign(list_.size(), 0);
    since_ = 0;
    return true;
  }

  void settle(int job) {
    const Option& here = list_.options[choice_[job]];
    const int other = list_.first[job] + (choice_[job] == list_.first[job] ? 1 : 0);
    const double exit = other < list_.first[job + 1] ? list_.options[other].waste - here.waste : kCannotRun;
    residents_[here.machine].push_back({here.time, exit, list_.least_cost[job] + here.waste + std::min(exit, 0.0), job});
  }
  void measure(int machine) {
    double load = list_.base_load[machine];
    for (const Resident& r : residents_[machine]) load += r.time;
    room_[machine] = target_ - load;
  }
  void move(int job, int option) {
    const int from = list_.options[choice_[job]].machine;
    auto& rs = residents_[from];
    *std::ranges::find(rs, job, &Resident::job) = rs.back();
    rs.pop_back();
    choice_[job] = option;
    settle(job);
    measure(from);
    measure(list_.options[option].machine);
  }

  void step(Findings& findings, Budget& slice) {
    over_.clear();
    double least_room = kCannotRun;
    max_room_ = 0;
    for (int i = 0; i < m_; ++i) {
      if (room_[i] < 0) over_.push_back(i);
      least_room = std::min(least_room, room_[i]);
      max_room_ = std::max(max_room_, room_[i] * list_.weight[i]);
    }
    slice.spend(m_);
    if (target_ - least_room <= problem_.grid.just_below(known_) * (1 + 1e-13)) {
      const bool better = findings.offer(list_.schedule_for(choice_));
      slice.spend(8 * problem_.num_jobs());
      if (better) {
        known_ = findings.makespan();
        since_ = 0;
        target_ = target_for(findings) * (1 + 1e-13);
        for (int i = 0; i < m_; ++i) measure(i);
        stale_ = known_ - findings.bound() < 0.6 * listed_gap_;
        return;
      }
      if (over_.empty()) { stale_ = true; return; }
    }
    if (++since_ > TUNE(RESTART, 1e9) ) stale_ = true;
    if (list_.is_sample && since_ > 2000 + 20 * m_) stale_ = true;
    if (random_.fraction() < TUNE(TIDY, 0.5)) {
      const int i = random_.below(m_);
      if (improve(i, slice)) return;
    }
    const int a = over_[random_.below(over_.size())];
    if (improve(a, slice)) return;
    ++bumps_;
    const double up = TUNE(UP, 0.2);
    price_[a] = std::min(price_[a] * (1 + up), 1e4 * list_.weight[a]);
    // Prices fall when few machines are overloaded.
    const double want = TUNE(W0, 1) + TUNE(W1, 0.1) * m_;
    const double decay = std::pow(1 + up, -(over_.size() <= want ? TUNE(D1, 1.3) : TUNE(D2, 0.7)) / m_);
    for (int i = 0; i < m_; ++i) price_[i] = std::max(price_[i] * decay, 1e-5 * list_.weight[i]);
  }

  static double over(double room) { return room < 0 ? -room : 0; }

  bool improve(int root, Budget& slice) {
    ++searches_;
    nodes_.clear();
    const double root_price = price_[root];
    double best = -1e-12 * target_ * list_.weight[root] * std::max(1.0, root_price / list_.weight[root]);
    int best_node = -1, best_option = -1;
    for (const Resident& r : residents_[root]) {
      const double cost = root_price * (over(room_[root] + r.time) - over(room_[root]));
      if (cost + r.exit < best) nodes_.push_back({r.job, -1, -1, 1, cost, room_[root] + r.time});
    }
    const std::size_t cap = nodes_.size() + TUNE(NODES, 200);
    const int max_depth = TUNE(DEPTH, 8);
    const double size_price = TUNE(GAMMA, 1) * root_price / list_.weight[root];
    std::size_t work = residents_[root].size();
    int found_depth = 100;
    for (std::size_t at = 0; at < nodes_.size(); ++at) {
      const Node node = nodes_[at];
      if (node.depth > found_depth + TUNE(EXTRA, 0)) break;
      const int cur = choice_[node.job];
      const double base = node.cost - list_.options[cur].waste;
      const double hole = std::max(node.root_room * list_.weight[root], max_room_);
      for (int o = list_.first[node.job]; o < list_.first[node.job + 1]; ++o) {
        if (o == cur) continue;
        const Option& option = list_.options[o];
        const double cost = base + option.waste;
        if (cost >= best) break;
        const int b = option.machine;
        work += 4;
        if (b == root) {
          const double total = cost + root_price * (over(node.root_room - option.time) - over(node.root_room));
          if (total < best) { best = total; best_node = at; best_option = o; found_depth = std::min(found_depth, node.depth); }
          continue;
        }
        bool seen = false;
        for (int up = node.parent; up > -1 && !seen; up = nodes_[up].parent) seen = list_.options[choice_[nodes_[up].job]].machine == b;
        if (seen) continue;
        const double price = price_[b];
        const double need = option.time - room_[b];
        const double before = cost - price * over(room_[b]);
        const double total = before + price * std::max(need, 0.0);
        if (total < best) { best = total; best_node = at; best_option = o; found_depth = std::min(found_depth, node.depth); }
        if (need <= 0 || node.depth >= max_depth || nodes_.size() >= cap || node.depth >= found_depth + TUNE(EXTRA, 0)) continue;
        work += residents_[b].size();
        for (const Resident& r : residents_[b]) {
          const double after = before + price * std::max(need - r.time, 0.0);
          const double key = after + r.exit + size_price * std::max(r.size - hole, 0.0);
          if (key >= best) continue;
          if (node.depth >= TUNE(DOM, 2)) {
            if (stamp_[r.job] == searches_ && label_[r.job] <= key) continue;
          }
          stamp_[r.job] = searches_;
          label_[r.job] = key;
          nodes_.push_back({r.job, (int)at, o, node.depth + 1, after, node.root_room});
        }
      }
    }
    nodes_total_ += nodes_.size();
    slice.spend(work + 8 * nodes_.size());
    if (best_node < 0) return false;
    ++moves_;
    for (int at = best_node, option = best_option; at > -1; option = nodes_[at].via, at = nodes_[at].parent) move(nodes_[at].job, option);
    return true;
  }

  const Problem& problem_;
  std::span<const double> weights_;
  Random random_;
  int m_;
  Shortlist list_;
  bool stale_ = true;
  double known_ = kCannotRun, target_ = 0, listed_gap_ = 0, max_room_ = 0;
  std::vector<int> choice_, over_;
  std::vector<std::vector<Resident>> residents_;
  std::vector<double> room_, price_, label_;
  std::vector<long> stamp_;
  std::vector<Node> nodes_;
  long searches_ = 0, moves_ = 0, bumps_ = 0, nodes_total_ = 0, since_ = 0, restarts_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_chain_search(const Problem& problem, std::span<const double> weights, std::uint64_t seed, int stream) {
  return std::make_unique<ChainSearch>(problem, weights, seed, stream);
}

}  // namespace loadstone
