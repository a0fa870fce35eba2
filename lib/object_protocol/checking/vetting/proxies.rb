# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # A mailer's class takes its instances' messages through `method_missing`. The code sends them
    # to the class, so a line that forbids one sender to send them to an instance sees nothing.
    class Proxies
      def initialize(definition, cast)
        @cast = cast
        @lines = definition.messages.select do |line|
          line.negative? && definition.selectors.key?(line.receiver&.name)
        end
      end

      def doubts
        of_instances, of_classes = @lines.partition { |line| instances?(part_of(line)) }
        of_instances.filter_map do |line|
          klass = part_of(line).subject
          next if line.sending_party.name.nil? || Definition::OnBehalfOf === line.sender
          next if of_classes.any? { |other| Reflection.same?(part_of(other).subject, klass) }

          name = proxied_name(klass, line.names)
          Doubt.new(text_for(klass, name), line.location) if name
        end
      end

      private

      def part_of(line) = @cast.part(line.receiver.name)

      def instances?(part) = !part.single? && !part.subclasses? && Class === part.subject

      # With `nil` for the names, any of the instances' own will do.
      def proxied_name(klass, names)
        MissingMethods.with_subclasses(klass).each do |one|
          next unless Reflection.own_method?(one, :method_missing)

          found = (names || one.public_instance_methods(false)).find { |name| proxies?(one, name) }
          return found if found
        end
        nil
      end

      def proxies?(klass, name)
        Reflection::PUBLIC.bind_call(klass, name) && !Reflection.answers?(klass, name) &&
          klass.respond_to?(name)
      end

      def text_for(klass, name)
        "#{name.inspect} is sent to the class, which passes it on, and this line sees only what " \
          "is sent to an instance. Write any_subclass_of(#{Mistake.show(klass)})."
      end
    end
  end
end
