# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # Replaces each run of repeating calls with one loop.
    module Folding
      Loop = Struct.new(:shape, :rounds, :children)

      LONGEST_ROUND = 64
      # Fewer rounds than this are folded only if their arguments are the same, so none is lost.
      MANY = 4

      class << self
        def fold(steps)
          steps = fold_runs(steps)
          steps.each { |step| step.children = fold(step.children) }
        end

        private

        # Folding short rounds can bring a longer one within reach.
        def fold_runs(steps)
          folded = []
          shapes = steps.map(&:shape)
          index = 0
          while index < steps.size
            length, rounds = best_run(steps, shapes, index)
            run = steps[index, length * rounds]
            folded << (rounds == 1 ? steps[index] : loop_of(run.each_slice(length).to_a))
            index += length * rounds
          end
          folded.size < steps.size ? fold_runs(folded) : folded
        end

        def best_run(steps, shapes, start)
          (1..[LONGEST_ROUND, (steps.size - start) / 2].min).reduce([1, 1]) do |best, length|
            next best if shapes[start] != shapes[start + length] || within?(best, length)

            rounds = rounds_of(shapes, start, length)
            next best unless rounds > 1 && length * rounds > best.reduce(:*)

            worthwhile?(steps[start, length * rounds], length) ? [length, rounds] : best
          end
        end

        # A multiple of a round that has been found, inside its run, can reach no further.
        def within?(run, length)
          run.last > 1 && (length % run.first).zero? && length < run.reduce(:*)
        end

        def rounds_of(shapes, start, length)
          stop = start + length
          stop += 1 while stop < shapes.size && shapes[stop] == shapes[stop - length]
          (stop - start) / length
        end

        def worthwhile?(steps, length)
          steps.size / length >= MANY ||
            steps.each_slice(length).map { |round| arguments_of(round) }.uniq.one?
        end

        def arguments_of(steps)
          steps.map do |step|
            if CallTree::Call === step
              own = step.samples.map { |sent| Printing::Code.new(200).call(sent.arguments) }
            end
            [own, arguments_of(step.children)]
          end
        end

        def loop_of(rounds)
          body = rounds.transpose.map { |same| merge(same) }
          Loop.new([rounds.size, *body.map(&:shape)], rounds.size, body)
        end

        def merge(steps)
          merged = steps.first.dup
          merged.samples = steps.flat_map(&:samples) if CallTree::Call === merged
          merged.children = steps.map(&:children).transpose.map { |same| merge(same) }
          merged
        end
      end
    end
  end
end
