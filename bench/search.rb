# frozen_string_literal: true

require "object_protocol/rspec"
require_relative "subjects"

def timed(label)
  seconds, bytes = Measure.apart do
    Measure.seconds do
      yield
    rescue ObjectProtocol::LimitError
      raise unless label.include?("LimitError")
    end
  end
  Measure.row(label, "#{Measure.time(seconds)}, #{bytes / 1_000_000} MB")
end

def both_verdicts(label, values, failing, &)
  timed("#{label}, passing") { check(protocol(&)) { |shop| shop.save_all(values) } }
  timed("#{label}, failing") { check(protocol(&), wanted: false) { |shop| shop.save_all(failing) } }
end

puts "The search: defining, running and matching"
both_verdicts("500 overlapping in in_any_order", [*0...500], [*1...500, 499]) do
  in_any_order { 500.times { |n| shop.sends(:save).to(store).with(0..n) } }
end

both_verdicts("the same, each an RSpec matcher", [*0...500], [*1...500, 499]) do
  in_any_order { 500.times { |n| shop.sends(:save).to(store).with(be <= n) } }
end

{ "distinct" => ->(n, step) { (3 * n) + step },
  "identical" => ->(_, step) { step % 2 } }.each do |kind, value|
    values = [0, 1, 2].product([*0...16]).map { |step, n| value[n, step] }
    both_verdicts("16 #{kind} three-step branches in in_parallel", values, values[0..-2]) do
      in_parallel do
        16.times do |n|
          in_order { 3.times { |step| shop.sends(:save).to(store).with(value[n, step]) } }
        end
      end
    end
  end

timed("exactly(1_000_000), with one message") do
  check(protocol { shop.sends(:save).to(store).exactly(1_000_000) },
        wanted: false) { |shop| shop.sell(1) }
end

timed("20 branches that differ only at the end: LimitError") do
  branches = protocol do
    in_parallel do
      20.times { |n| in_order { [-1, -1, -1, n].each { shop.sends(:save).to(store).with(_1) } } }
    end
  end
  check(branches, wanted: nil) { |shop| shop.save_all(([-1] * 60) + [*1...20]) }
end

timed("three wide counts of one message: LimitError") do
  wide = protocol { 3.times { shop.sends(:save).to(store).at_most(100_000) } }
  check(wide, wanted: nil) { |shop| shop.sell(100_000) }
end

timed("nesting 100,000 deep: LimitError") do
  protocol { (descend = ->(left) { in_order { descend[left - 1] } if left.positive? })[100_000] }
end
