# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # A reason why a test may have passed by accident, with the fix, and the line that it is about.
    # `proof` may be a lambda that says whether it is surely a slip, once a run has ended.
    Doubt = Struct.new(:text, :location, :proof) do
      def self.of_absent(name, location, near = Selectors.name_near(name))
        new("a participant is bound to the name #{name}, under which nothing was defined that " \
            "could be watched. Check its spelling, or add optional: true." \
            "#{" Did you mean #{near}?" if near}", location,
            near && -> { !UnloadedCode.may_have_constant?(name, near, location) })
      end

      def sure? = proof&.call || false
    end

    # What happens to doubts: `:warn`, `:raise` or `:nothing`.
    module Policy
      CHOICES = %i[warn raise nothing].freeze

      @chosen = nil
      @warned = {}
      @waiting = {}

      class << self
        def choice
          return @chosen if @chosen
          return :warn unless defined?(::RSpec::Expectations::Configuration)

          ::RSpec::Expectations.configuration.on_potential_false_positives
        end

        def choice=(choice)
          unless choice.nil? || CHOICES.include?(choice)
            Mistake.wrong_type(choice,
                               "a value for on_potential_false_positives. Use :warn, :raise or " \
                               ":nothing.")
          end
          @chosen = choice
        end

        # The block gives the doubts, unless they are not wanted.
        def apply(may_raise: true)
          return if (choice = self.choice) == :nothing

          yield.each do |doubt|
            error = Mistake.build(FalsePositiveError, "potential false positive: #{doubt.text}",
                                  doubt.location)
            raise error, cause: nil if choice == :raise && may_raise

            warn_once(error.message)
          end
        end

        # Keeps a doubt until the running test has ended. Outside a test it is dropped.
        def if_the_test_passes(doubt)
          test = Frameworks.current_test
          @waiting[test] ||= doubt if test && choice != :nothing
        end

        # For an adapter, while the test is still the current one. The block says if it has passed.
        def end_test
          return if @waiting.empty?

          doubt = @waiting.delete(Frameworks.current_test)
          apply { [doubt] } if doubt && yield
        end

        # Not `warn`, which `ruby -W0` silences.
        def warn_once(text)
          return if @warned.key?(text)

          @warned[text] = true
          $stderr.write("object_protocol: #{text}\n")
        end
      end
    end
  end
end
