# frozen_string_literal: true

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
        @note = ("Left out: #{Reporting::Text.count(outer.size, "message")} from outsiders" unless inner.empty? || outer.empty?)
        inner.empty? ? outer : inner
      end

      # Housekeeping is left out, unless an expectation for another message would take it.
      def spoken(ids)
        all = ids.map { |id| @log.details(id) }
        names = all.reject(&:housekeeping).group_by(&:name).transform_values { |same| same.map { |sent| receiver_of(sent) }.uniq }
        all.select { |sent| !sent.housekeeping || names[sent.name]&.include?(receiver_of(sent)) }
      end

      def receiver_of(sent) = @log.cast.name_of(sent.receiver)

      def write(steps)
        steps.each do |step|
          next expect(step) if CallTree::Call === step
          next expect(step.children.first).exactly(step.rounds) if step.children.one? && CallTree::Call === step.children.first

          @builder.group(:repeatedly, Definition::Count.of_rounds(step.rounds), -> { write(step.children) })
        end
      end

      def expect(call)
        sender = @builder.stand_ins.fetch(call.sender) { @builder.anyone }
        expectation = sender.sends(call.samples.first.name).to(@builder.stand_ins.fetch(call.receiver))
        constrain(expectation, call.samples)
        call.children.empty? ? expectation : expectation.during { write(call.children) }
      end

      def constrain(expectation, samples)
        expectation.with_block if samples.all?(&:block)
        counts = samples.map { |sample| sample.arguments.size }.uniq
        return unless counts.one? && counts.first.positive? && samples.all?(&:arguments_kept)

        values = samples.map(&:arguments).transpose.map { |same| @literal.covering(same) }
        keywords = samples.all?(&:keywords) && Hash === values.last ? values.pop : {}
        expectation.with(*values, **keywords)
      end
    end
  end
end
