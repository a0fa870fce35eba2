# frozen_string_literal: true

class ObjectProtocol
  module Vetting
    # Finds the parts of a protocol that no execution could break.
    class Emptiness
      def initialize(definition, cast)
        @definition = definition
        @cast = cast
      end

      # An enforced order applies only once a message has fitted it.
      def doubts(enforced: false)
        @found = []
        look_at_block(@definition.expectations, "this protocol", @definition.location,
                      given_one: enforced)
        @definition.stray_matchers.each do |matcher, place|
          doubt(place, "#{Mistake.show(matcher)} is an RSpec matcher that no expectation uses, " \
                       "so it checks nothing. Put it in .with.")
        end
        @found
      end

      private

      def look_at_block(members, what, location, given_one:)
        if members.one? && always_holds?(members.first, given_one)
          doubt(members.first.location, "#{what} holds whatever is sent, so nothing is checked. " \
                                        "Give its line a count, or add another.")
        end
        look_at_members(members, what, location)
      end

      def look_at_members(members, what, location)
        if members.empty?
          doubt(location, "#{what} is empty, so nothing is checked. Fill it, or remove it.")
        end
        members.each { |node| look_at(node) }
      end

      def look_at(node)
        return look_at_strictness(node) if node.form == :no_other_messages
        return unless node.members
        return look_at_members(node.members, "this during", node.location) if node.message?

        look_at_choices(node) if node.form == :one_of
        if node.clause?
          look_at_clause(node)
        else
          look_at_members(node.members, "this #{node.form}", node.location)
        end
      end

      def look_at_clause(clause)
        # A call with no lines inside it still counts the calls.
        if clause.members.empty? && %i[during_each whenever].include?(clause.form) &&
           (clause.count.max || clause.count.min > 1)
          return
        end

        given_one = clause.form == :for_each && clause.skippable?
        look_at_block(clause.members, "this #{clause.form}", clause.location, given_one:)
      end

      def look_at_choices(group)
        group.members.each do |member|
          next unless (member.message? ? [member.form] : member.forms).all?(:never_sends)

          effect = "is met by sending nothing, so the others are never needed"
          effect = "is no choice: it holds whichever is chosen" if member.message?
          doubt(member.location, "this member of one_of expects no message, and #{effect}. Move " \
                                 "any never_sends out.")
        end
      end

      def look_at_strictness(node)
        parts = @cast.parts
        return unless parts.all? { |part| part.same_as?(parts.first) }

        doubt(node.location, "no_other_messages speaks only of messages between two different " \
                             "participants, and here there is one. Add the sender as a " \
                             "participant, or write anyone.never_sends(:name).")
      end

      # `given_one` says that the block is only held against messages of which one fits it.
      def always_holds?(node, given_one)
        return false if node.message? ? !unconditional?(node) : node.form != :repeatedly
        return false if limits?(node.count, given_one)
        return given_one || !node.count.nil? if node.message?

        node.members.one? && node.members.first.message? && always_holds?(node.members.first, true)
      end

      # With a count, a free variable compares the messages with one another.
      def unconditional?(node)
        node.form == :sends && node.members.nil? &&
          (node.count.nil? || @definition.variables.empty?)
      end

      def limits?(count, given_one) = count && (count.max || count.min > (given_one ? 1 : 0))

      def doubt(location, text) = @found << Doubt.new(text, location)
    end
  end
end
