# frozen_string_literal: true

require "set"

class ObjectProtocol
  module Documenting
    # The messages that a draft is to have, by their names.
    class Choice
      def initialize(only, except)
        unless only.nil? || except.nil?
          Mistake.raise(ArgumentError, "a draft takes only: or except:. Pass one of them.")
        end
        @only = names_in(only, :only)
        @except = names_in(except, :except) || Set.new
        return unless @only&.empty?

        Mistake.raise(ArgumentError, "only: is empty. Name a message, or leave only: out.")
      end

      def keeps?(name) = @only ? @only.include?(name) : !@except.include?(name)

      def asks_for?(name) = !@only.nil? && @only.include?(name)

      # `except:` may name what was never sent, as a list of a model's attributes does.
      def verify(recorded)
        unknown = @only&.find { |name| !recorded.include?(name) }
        return unless unknown

        near = Spelling.nearest(unknown, recorded)
        fix = "Name one of #{Text.clip(recorded.sort.inspect, 200)}, or record its receiver."
        fix = "Did you mean #{near.inspect}?" if near
        Mistake.raise(ArgumentError, "only: names #{Mistake.show(unknown)}, which no participant " \
                                     "was sent. #{fix}")
      end

      private

      def names_in(given, keyword)
        return if given.nil?

        names = Array === given || Set === given ? given : [given]
        names.to_set { |name| symbol_for(name, keyword) }
      end

      def symbol_for(name, keyword)
        return name.to_sym if Symbol === name || (String === name && name.valid_encoding?)

        Mistake.wrong_type(name, "a message's name. Give symbols, as in #{keyword}: [:id, :name].")
      end
    end
  end
end
