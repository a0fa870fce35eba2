# frozen_string_literal: true

class ObjectProtocol
  module Watching
    # Follows whatever has one name, and keeps it wrapped for those who have asked.
    class Constant
      NAME = /\A(::)?[[:upper:]][[:word:]]*(::[[:upper:]][[:word:]]*)*\z/
      AUTOLOAD = Module.instance_method(:autoload?)

      @all = {}
      @followed = [].freeze

      class << self
        def named(name) = @all[name.delete_prefix("::")] ||= new(name.delete_prefix("::"))

        # Looks each followed name up again, and returns those that have a new object.
        def refresh
          @followed.empty? ? @followed : Native.quietly { @followed.select(&:refresh) }
        end

        def listen
          @followed = @all.values.select(&:followed?).freeze
          @words = @followed.flat_map(&:words).uniq
          Helpers.constant_listener = -> { refresh }
          Native.follow_constants(@words)
          listen_for_class_keyword if RUBY_VERSION < "3.2"
        end

        private

        # There is no `const_added` yet.
        def listen_for_class_keyword
          @trace ||= TracePoint.new(:class) do |event|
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
        @watches = {}.compare_by_identity
        @was_defined = false
      end

      def followed? = !@watches.empty?

      def was_defined? = @was_defined

      # Keeps the object wrapped as the part says, until {#release} is given that part.
      def follow(part)
        @watches[part] = nil
        Constant.listen
        Native.quietly { refresh }
        wrap(part) unless @watches[part]
      end

      def release(part)
        watch = @watches.delete(part)
        Native.close_watch(watch) if watch
        holder.clear unless followed?
        Constant.listen
      end

      # Says whether the name has a new object.
      def refresh
        found = look_up
        return false if Reflection.same?(found, holder.first)

        holder.replace(NilClass === found ? [] : [found])
        @was_defined = true unless holder.empty?
        @watches.to_a.each { |part, _| wrap(part) }
        !holder.empty?
      end

      # The object that has the name now, or `nil`. It loads nothing.
      def look_up = Native.constant_in(Object, words)

      # Whether Ruby would load something for the name, if the program asked.
      def awaits_loading?
        words.each_with_index.any? do |word, index|
          scope = Native.constant_in(Object, words.first(index))
          Module === scope && AUTOLOAD.bind_call(scope, word, false)
        end
      end

      private

      # The new watch begins before the old one ends, so that what they share stays wrapped.
      def wrap(part)
        earlier = @watches[part]
        @watches[part] = { parts: can_wrap?(part) ? [part.merge(subject: holder.first)] : [] }
        Native.open_watch(@watches[part])
      ensure
        Native.close_watch(earlier) if earlier
      end

      def can_wrap?(part) = Group.can_watch?(part[:kind], holder.first)
    end
  end
end
