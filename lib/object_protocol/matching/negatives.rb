# frozen_string_literal: true

class ObjectProtocol
  module Matching
    # Refuses a negative expectation, or an `at_most`, on a message that could never come, since it would always hold.
    module Negatives
      # These are never recorded, whatever the receiver says.
      UNWATCHED = %i[__send__ __id__ object_id].freeze

      class << self
        # At `bind`. An object with `method_missing`, such as a double, may yet learn the message.
        def verify_early(definition, cast)
          each_unanswered(definition, cast) do |expectation, subject, instances|
            refuse(expectation, subject, instances) unless dynamic?(subject, instances)
          end
        end

        # At a check. With a log, a message that did come needs no other proof.
        def verify(definition, cast, log = nil)
          each_unanswered(definition, cast) do |expectation, subject, instances|
            next if may_answer?(subject, instances, expectation.message)
            next if log&.all_ids&.any? { |id| log.details(id).name == expectation.message }

            refuse(expectation, subject, instances)
          end
        end

        # The receiver's method whose name is nearest, if one is near.
        def suggestion(subject, instances, name)
          names = instances ? subject.public_instance_methods : Watching::Reflection.call(subject, :public_methods)
          text = Reporting::Text.clean(name)
          slips = (names - [name]).map { |known| [Native.slips_between(Reporting::Text.clean(known), text), known] }
          slips.select(&:first).min&.last
        end

        private

        def each_unanswered(definition, cast)
          definition.upper_bounds.each do |expectation|
            _, subject, instances = cast.parts.assoc(expectation.receiver.name)
            next if instances.nil? || expectation.message.nil?
            next if Native.answers?(subject, instances, expectation.message)

            Native.quietly { yield expectation, subject, instances }
          end
        end

        def dynamic?(subject, instances) = custom?(subject, instances, :method_missing)

        # An object that says what it answers is believed. With no instance to ask, a name is taken
        # for a slip only if it is near a real one.
        def may_answer?(subject, instances, name)
          return false if UNWATCHED.include?(name) || !dynamic?(subject, instances)
          return true if %i[respond_to? respond_to_missing?].none? { |asked| custom?(subject, instances, asked) }
          return suggestion(subject, true, name).nil? if instances
          return subject.respond_to?(name) if Native.answers?(subject, false, :respond_to?)

          Watching::Reflection.call(subject, :respond_to?, name)
        end

        def custom?(subject, instances, name)
          method = instances ? subject.instance_method(name) : Watching::Reflection.method_of(subject, name)
          !method.nil? && !(Object <= method.owner)
        rescue NameError
          false
        end

        def refuse(expectation, subject, instances)
          name = expectation.message
          near = suggestion(subject, instances, name)
          fix = near ? "did you mean #{near.inspect}?" : "name one of its public methods, or remove the expectation."
          Mistake.raise(BindingError, "#{expectation.receiver} has no public method #{name.inspect} to watch, " \
                                      "so this expectation could never fail; #{fix}", expectation.location)
        end
      end
    end
  end
end
