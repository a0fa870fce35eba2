# frozen_string_literal: true

require "set"

class ObjectProtocol
  module Documenting
    # A definition that an execution satisfies: every message in its place, with repeats folded.
    class Draft
      def initialize(log)
        @log = log
        Native.quietly do
          steps = Folding.fold(CallTree.new(messages, log.cast).roots)
          @definition = Definition.build(log.cast.names) do |builder|
            @builder = builder
            @literal = Literal.new(log.cast, builder.stand_ins)
            write(steps)
          end
        end
      end

      def to_ruby = "#{Source.new(@definition, parameters: true, note: @note)}\n"

      def draw(diagram) = diagram.new(@definition, note: @note).to_s

      private

      # Outsiders' messages are mostly the test's own, so they are drafted only if there are no others.
      def messages
        inner = spoken(@log.ids)
        outer = spoken(@log.all_ids - @log.ids)
        left_out = inner.empty? ? 0 : outer.size
        @note = ("Left out: #{Reporting::Text.count(left_out, "message")} from outsiders" if left_out.positive?)
        inner.empty? ? outer : inner
      end

      # Housekeeping is left out, unless an expectation for another message would take it.
      def spoken(ids)
        all = ids.map { |id| @log.details(id) }
        targets = all.reject(&:housekeeping).to_set { |sent| target_of(sent) }
        all.select { |sent| !sent.housekeeping || targets.include?(target_of(sent)) }
      end

      def target_of(sent) = [sent.name, @log.cast.name_of(sent.receiver)]

      def write(steps)
        steps.each do |step|
          next expect(step) if CallTree::Call === step

          only = step.children.first if step.children.one?
          next expect(only).exactly(step.rounds) if CallTree::Call === only

          @builder.group(:repeatedly, Definition::Count.of_rounds(step.rounds), -> { write(step.children) })
        end
      end

      def expect(call)
        sender = @builder.stand_ins.fetch(call.sender) { @builder.anyone }
        expectation = sender.sends(call.samples.first.name).to(@builder.stand_ins.fetch(call.receiver))
        expectation.with_block if call.samples.all?(&:block)
        constrain(expectation, call.samples)
        call.children.empty? ? expectation : expectation.during { write(call.children) }
      end

      def constrain(expectation, samples)
        values = patterns(samples)
        return if values.empty?

        keywords = samples.all?(&:keywords) && Hash === values.last ? values.pop : {}
        expectation.with(*values, **keywords)
      end

      # None, unless every round has the same number of arguments and the log kept them all.
      def patterns(samples)
        lists = samples.map(&:arguments)
        return [] unless samples.all?(&:arguments_kept) && lists.map(&:size).uniq.one?

        lists.transpose.map { |same| @literal.covering(same) }
      end
    end
  end
end
