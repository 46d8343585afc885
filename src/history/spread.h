#pragma once

namespace loadstone {

/// The variance of one kind of term, learnt from how far the data move such terms from 0.
class Spread {
 public:
  /// The guess counts as `weight` terms.
  explicit Spread(double deviation, double weight = 2)
      : guess_(deviation * deviation), weight_(weight), variance_(guess_) {}

  [[nodiscard]] double variance() const { return variance_; }
  void note(double square, double share_from_data) {
    squares_ += square;
    terms_ += share_from_data;
  }
  void learn() {
    variance_ = (squares_ + (weight_ * guess_)) / (terms_ + weight_);
    squares_ = terms_ = 0;
  }

 private:
  double guess_;
  double weight_;
  double variance_;
  double squares_ = 0;
  double terms_ = 0;
};

}  // namespace loadstone
