# frozen_string_literal: true

class ObjectProtocol
  module Documenting
    # Finds where a string or an object that one call of a draft returned is passed on in a later
    # one.
    class Handovers
      # A call that returned such values, one for each round of the loops around it.
      Source = Struct.new(:call, :loops)

      def initialize(steps, log)
        @cast = log.cast
        @sources = {}
        @returned = {}.compare_by_identity
        @passed = {}.compare_by_identity
        @needs_rounds = {}.compare_by_identity
        @names = Hash.new(0)
        visit(steps, [])
      end

      def any? = !@returned.empty?

      # The name of the variable that a call's return value sets, or `nil`.
      def returned_by(call) = @returned[call]

      # From each place among a call's arguments, a position and perhaps a key, to a variable's
      # name.
      def passed_by(call) = @passed.fetch(call, {})

      # A count would keep a variable from one round to the next.
      def needs_rounds?(loop) = @needs_rounds.key?(loop)

      private

      def visit(steps, loops)
        steps.each do |step|
          next visit(step.children, [*loops, step]) if Folding::Loop === step

          places_of(step).each { |place, values| link(step, place, values, loops) }
          visit(step.children, loops)
          first = step.samples.first
          next unless first.ending == :returning && worth_naming?(first.outcome)

          @sources[key_of(first.outcome)] = Source.new(step, loops)
        end
      end

      def places_of(call)
        lists = call.samples.map(&:arguments)
        return [] unless lists.map(&:size).uniq.one?

        lists.transpose.each_with_index.flat_map do |values, position|
          next [[[position], values]] unless values.all?(Hash)

          values.first.keys.grep(Symbol).map do |key|
            [[position, key], values.map { |hash| hash.fetch(key, nil) }]
          end
        end
      end

      def link(call, place, values, loops)
        source = @sources[key_of(values.first)] if worth_naming?(values.first)
        unless source && source.loops.each_with_index.all? do |loop, depth|
          loop.equal?(loops[depth])
        end
          return
        end
        return unless same_in_every_round?(source.call.samples, values)

        @needs_rounds[source.loops.last] = true
        (@passed[call] ||= {})[place] = @returned[source.call] ||= name_for(source.call, place)
      end

      def same_in_every_round?(samples, values)
        values.each_slice(values.size / samples.size).zip(samples).all? do |round, sample|
          sample.ending == :returning && round.all? do |value|
            key_of(value).eql?(key_of(sample.outcome))
          end
        end
      end

      def worth_naming?(value)
        case value
        when String then !value.empty?
        when nil, true, false, Symbol, Numeric, Module, Array, Hash then false
        else @cast.own_name_of(value).nil?
        end
      end

      def key_of(value) = String === value ? String.new(value) : Reflection.id_of(value)

      def name_for(call, place)
        stem = place[1] || call.samples.first.name.to_s[/[a-z]\w*/i] || "value"
        count = @names[stem.to_s] += 1
        count == 1 ? stem.to_sym : :"#{stem}_#{count}"
      end
    end
  end
end
