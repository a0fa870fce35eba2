# frozen_string_literal: true

require "set"
require_relative "choice"

class ObjectProtocol
  module Documenting
    # A definition that an execution satisfies: every message in its place, with repeats folded.
    class Draft
      # The block says whether the log satisfies a definition.
      def initialize(log, self_sends:, literals:, choice:, &is_satisfied)
        @log = log
        @choice = choice
        @is_satisfied = is_satisfied
        @self_sends = self_sends
        @literals = literals
        @left_out = []
        Quiet.run do
          steps = Folding.fold(CallTree.new(messages, log.cast).roots)
          @definition = with_variables(steps) || define(steps, Handovers.new([], log))
        end
      end

      def to_ruby = "#{Printing::Source.new(@definition, parameters: true, note:)}\n"

      def draw(diagram) = diagram.new(@definition, note:).to_s

      private

      def note = ("Left out: #{@left_out.join(", and ")}" unless @left_out.empty?)

      def leave_out(messages, words)
        @left_out << "#{Text.count(messages.size, "message")} #{words}" unless messages.empty?
      end

      # Outsiders' messages are mostly the test's own, so they are drafted only if there are no
      # others.
      def messages
        inner, outer = [true, false].map do |flag|
          @log.ids(from_participant: flag).map { |id| @log.details(id) }
        end
        @choice.verify((inner + outer).map(&:name).uniq)
        use_outsiders = inner.none? { |sent| wanted?(sent) }
        leave_out(outer.reject(&:housekeeping), "from outsiders") unless use_outsiders
        candidates = use_outsiders ? (inner + outer).sort_by(&:id) : inner
        chosen, others = candidates.partition { |sent| @choice.keeps?(sent.name) }
        leave_out(others.reject(&:housekeeping), "by name")
        kept, dropped = with_lookalikes(chosen, use_outsiders)
        leave_out(dropped.reject(&:housekeeping), "that objects sent to themselves")
        kept
      end

      def wanted?(sent)
        return true if @choice.asks_for?(sent.name)

        @choice.keeps?(sent.name) && !sent.housekeeping && (@self_sends || !sent.to_itself?)
      end

      # A message that is not wanted stays if an expectation for another message would take it.
      def with_lookalikes(messages, any_sender)
        cast = @log.cast
        target_of = lambda { |sent|
          [sent.name, cast.name_of(sent.receiver), any_sender || cast.name_of(sent.sender)]
        }
        targets = messages.select { |sent| wanted?(sent) }.to_set(&target_of)
        messages.partition { |sent| targets.include?(target_of[sent]) }
      end

      # Threads and odd values can keep a variable from holding, so the draft is tried.
      def with_variables(steps)
        handovers = Handovers.new(steps, @log)
        return unless handovers.any?

        draft = define(steps, handovers)
        draft if @is_satisfied.call(draft)
      rescue Error
        nil
      end

      def define(steps, handovers)
        Definition.build(@log.cast.names) do |builder|
          Writer.new(builder, Literal.new(@log.cast, builder.stand_ins, @literals), handovers)
            .write(steps)
        end
      end
    end
  end
end
