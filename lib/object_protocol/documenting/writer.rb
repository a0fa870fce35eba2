# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # Writes the folded calls of a draft as the lines of a protocol.
    class Writer
      def initialize(builder, literal, handovers)
        @builder = builder
        @literal = literal
        @handovers = handovers
        @words = Definition::Words.new(builder, Places.users_frames.first)
      end

      def write(steps)
        steps.each do |step|
          next expect(step) if CallTree::Call === step

          only = step.children.first if step.children.one? && !@handovers.needs_rounds?(step)
          next expect(only).exactly(step.rounds) if CallTree::Call === only

          rounds = Definition::Count.of_rounds(step.rounds)
          @builder.group(:repeatedly, rounds, -> { write(step.children) })
        end
      end

      private

      def expect(call)
        sender = @builder.stand_ins.fetch(call.sender) { @builder.anyone }
        expectation = sender.sends(call.samples.first.name)
          .to(@builder.stand_ins.fetch(call.receiver))
        expectation.with_block if call.samples.all?(&:block_given)
        constrain(expectation, call)
        variable = @handovers.returned_by(call)
        if variable
          expectation.returning(@words.the(variable,
                                           @literal.common_class(call.samples.map(&:outcome))))
        end
        call.children.empty? ? expectation : expectation.during { write(call.children) }
      end

      def constrain(expectation, call)
        keywords = call.samples.all?(&:keywords)
        values = patterns(call.samples, keywords)
        return if values.empty?

        @handovers.passed_by(call).each do |place, name|
          put_variable(values, place, name, call.samples)
        end
        if keywords && Hash === values.last
          expectation.with(*values[..-2], **values.last)
        else
          expectation.with(*values)
        end
      end

      def put_variable(values, (position, key), name, samples)
        return values[position] = @words.the(name) unless key

        hashes = samples.map { |sample| sample.arguments[position] }
        pairs = Hash === values[position] ? values[position] : @literal.covering_keywords(hashes)
        values[position] = pairs.merge(key => @words.the(name)) if Hash === pairs
      end

      # None, unless every round has the same number of arguments and the log kept them all.
      def patterns(samples, keywords)
        lists = samples.map(&:arguments)
        return [] unless samples.all?(&:arguments_kept) && lists.map(&:size).uniq.one?

        lists.transpose.each_with_index.map do |same, position|
          if keywords && position == lists.first.size - 1
            @literal.covering_keywords(same)
          else
            @literal.covering(same)
          end
        end
      end
    end
  end
end
