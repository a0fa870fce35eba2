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
        look_at_block(@definition.expectations, "this protocol", @definition.location, given_one: enforced)
        @definition.stray_matchers.each do |matcher, place|
          doubt("#{Mistake.show(matcher)} is an RSpec matcher that no expectation uses, so it checks nothing. Put it in .with.", place)
        end
        @found
      end

      private

      def look_at_block(members, what, location, given_one:)
        if members.one? && always_holds?(members.first, given_one)
          doubt("#{what} holds whatever is sent, so nothing is checked. Give its line a count, or add another.", members.first.location)
        end
        look_at_members(members, what, location)
      end

      def look_at_members(members, what, location)
        doubt("#{what} is empty, so nothing is checked. Give it an expectation, or remove it.", location) if members.empty?
        members.each { |node| look_at(node) }
      end

      def look_at(node)
        return look_at_strictness(node) if node.form == :no_other_messages
        return unless node.members
        return look_at_members(node.members, "this during", node.location) if node.message?

        look_at_choices(node) if node.form == :one_of
        return look_at_members(node.members, "this #{node.form}", node.location) unless node.rule?

        # A call with no lines inside it still counts the calls.
        return if node.members.empty? && node.form == :during_each && (node.count.max || node.count.min > 1)

        look_at_block(node.members, "this #{node.form}", node.location, given_one: node.form == :for_each && node.skippable?)
      end

      def look_at_choices(group)
        group.members.each do |member|
          next unless (member.message? ? [member.form] : member.forms).all?(:never_sends)

          effect = member.message? ? "is no choice: it holds whichever is chosen" : "is met by sending nothing, so the others are never needed"
          doubt("this member of one_of expects no message, and #{effect}. Move any never_sends out of it.", member.location)
        end
      end

      def look_at_strictness(node)
        return if @definition.names.map { |name| @cast.part(name).values_at(:kind, :subject, :record).map { |it| Reflection.id_of(it) } }.uniq.size > 1

        doubt("no_other_messages speaks only of messages between two different participants, and here there is one. " \
              "Add the sender as a participant, or write anyone.never_sends(:name).", node.location)
      end

      # `given_one` says that the block is only held against messages of which one fits it.
      def always_holds?(node, given_one)
        return false if node.message? ? !unconditional?(node) : node.form != :repeatedly
        return false if node.count && (node.count.max || node.count.min > (given_one ? 1 : 0))
        return given_one || !node.count.nil? if node.message?

        node.members.one? && node.members.first.message? && always_holds?(node.members.first, true)
      end

      # With a count, a free variable compares the messages with one another.
      def unconditional?(node)
        node.form == :sends && node.members.nil? && (node.count.nil? || @definition.variables.empty?)
      end

      def doubt(text, location) = @found << Doubt.new(text, location)
    end
  end
end
