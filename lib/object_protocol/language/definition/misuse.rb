# frozen_string_literal: true

class ObjectProtocol
  class Definition
    # Puts into our own words the errors that Ruby raises for a protocol that is written wrongly.
    module Misuse
      USAGE = {
        %w[in_order in_any_order in_parallel one_of optionally] =>
          "Its members go in a block: %s { ... }.",
        %w[repeatedly] => "Write %s(2) { ... } or repeatedly(1..3) { ... }.",
        %w[with_block] => "It only expects a block. For the arguments, write .with(...).%s.",
        %w[without_block] => "Write .%s by itself.",
        %w[to from] => "Write .%s(participant), and an expectation for each.",
        %w[returning] => "Write .%s(value), with an array for several.",
        %w[raising] => "Write .%s(IOError) or .raising(IOError, /text/).",
        %w[exactly at_least at_most] => "Write .%s(3).",
        %w[once twice thrice times] => "Write .%s by itself, or .exactly(3).times.",
        %w[during when] => "Write .%s { ... }.",
        %w[the for_each] => "Write %s(:name) or for a participant, without the colon.",
        %w[during_each outside whenever] => "Write %s(a.sends(:name).to(b)) { ... }.",
        %w[include] => "Write %s Protocol, theirs: ours, once for each protocol.",
        %w[any_instance_of any_subclass_of
           constant] => 'Write %s(Order) or with the name, "Order".',
        %w[on_behalf_of] => "Write %s(participant).",
        %w[no_other_messages anyone any_message] => "Write %s by itself."
      }.flat_map { |words, usage| words.map { |word| [word, format(usage, word)] } }.to_h.freeze

      class << self
        def explaining
          yield
        rescue ArgumentError => e
          wrong_arguments(e) || raise
        rescue NoMethodError => e
          Sender::FORMS.include?(e.name) ? real_object(e.name, e.receiver, users_frame(e)) : raise
        end

        # A line of the protocol has gone to an object that is not a stand-in.
        def real_object(form, object, location)
          Mistake.raise(DefinitionError, "this .#{form} went to #{Mistake.show(object)}, which " \
                                         "is not a stand-in, so the line checks nothing. Make it " \
                                         "a participant. If a local variable hides the name, " \
                                         "take the stand-ins as block parameters.",
                        location, cause: nil)
        end

        private

        def wrong_arguments(error)
          frame = error.backtrace_locations&.first
          usage = USAGE[frame.base_label] if frame&.path&.start_with?(__dir__)
          if frame&.path == "#{__dir__}/words.rb" && error.message.start_with?("unknown keyword")
            unknown_keyword(frame.base_label, error)
          end
          return unless usage && error.message.start_with?("wrong number of arguments")

          text = "#{frame.base_label} got the #{error.message}. #{usage}"
          Mistake.raise(DefinitionError, text, users_frame(error), cause: nil)
        end

        def unknown_keyword(word, error)
          parameters = Words.instance_method(word).parameters
          known = parameters.filter_map { |kind, name| "#{name}:" if kind == :key }
          text = "#{word} got an #{error.message}. It has #{known.join(" and ")}."
          Mistake.raise(DefinitionError, text, users_frame(error), cause: nil)
        end

        def users_frame(error)
          error.backtrace_locations&.find { |frame| !Project.current.machinery?(frame.path) }
        end
      end
    end
  end
end
