# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Follows whatever has one name, and tells its followers when that changes.
    class Constant
      NAME = /\A(::)?[[:upper:]][[:word:]]*(::[[:upper:]][[:word:]]*)*\z/
      AUTOLOAD = Module.instance_method(:autoload?)

      @all = {}
      @followed = [].freeze
      @generation = 0
      @unannounced = []

      class << self
        # Grows whenever a followed name comes to mean something else.
        attr_reader :generation

        def named(name) = @all[name.delete_prefix("::")] ||= new(name.delete_prefix("::"))

        # One for each part of the plan that is bound by name.
        def followers_for(plan)
          pairs = plan.parts.zip(plan.selections).select { |part, _| part.constant }
          pairs.map { |part, selection| Follower.new(part, selection) }
        end

        # Looks each followed name up again, and returns those that have a new object.
        def refresh = Native.quietly { @followed.select(&:refresh) }

        # The same, when the extension has noticed a change that Ruby did not announce.
        def refresh_unannounced = @unannounced |= refresh

        def take_unannounced = @unannounced.shift(@unannounced.size)

        def note_change = @generation += 1

        def listen
          followed = @all.values.select(&:followed?).freeze
          return if followed == @followed

          @followed = followed
          @words = followed.flat_map(&:words).uniq
          Helpers.constants = self
          Native.follow_constants(@words, followed.map { |one| [one.words, one.holder] })
          listen_for_class_keyword if RUBY_VERSION < "3.2"
        end

        private

        # There is no `const_added` yet.
        def listen_for_class_keyword
          @trace ||= Originals.trace(:class) do |event|
            name = Native.name_of(event.self)
            refresh if name && @words.any? { |word| name.end_with?(word.name) }
          end
          if @followed.empty?
            @trace.disable
          elsif !@trace.enabled?
            @trace.enable
          end
        end
      end

      # `holder` is an array that has the object while there is one. The extension reads it.
      attr_reader :name, :words, :holder

      def initialize(name)
        @name = -name
        @words = name.split("::").map(&:to_sym)
        @holder = []
        @followers = []
        @is_tracked = @was_defined = false
      end

      def followed? = @is_tracked || !@followers.empty?

      def was_defined? = @was_defined

      # From now on, a change of its object counts in {Constant.generation}.
      def track
        @is_tracked = true
        begin_following
        self
      end

      def add(follower)
        @followers += [follower]
        begin_following
      end

      def remove(follower)
        @followers -= [follower]
        holder.clear unless followed?
        Constant.listen
      end

      # Says whether the name has a new object.
      def refresh
        found = look_up
        return false if Reflection.same?(found, holder.first)

        holder.replace(NilClass === found ? [] : [found])
        @was_defined = true unless holder.empty?
        Constant.note_change
        @followers.each(&:wrap)
        !holder.empty?
      end

      # The object that has the name now, or `nil`. It loads nothing.
      def look_up = Native.constant_at(words)

      # Whether Ruby would load something for the name, if the program asked.
      def awaits_loading?
        words.each_with_index.any? do |word, index|
          scope = Native.constant_at(words.first(index))
          Module === scope && AUTOLOAD.bind_call(scope, word, false)
        end
      end

      private

      def begin_following
        Constant.listen
        Native.quietly { refresh }
      end
    end
  end
end
