# frozen_string_literal: true

class ObjectProtocol
  module Rails
    # Finds the project's line that has a list's relation at hand, where an `includes` can go.
    class RelationLine
      # One line that has made the relation. `caller` has called its method, or is `nil`.
      Maker = Struct.new(:line, :caller, :is_through_gem)

      # After an association's name, these read it without handing on its records.
      QUESTIONS = %w[
        size count length any? empty? none? one? many? present? blank? exists? include? first last
        new build create create! find find_by where pluck ids reload
      ].freeze

      OF_ONE_PAGE = %r{(?:\A|/)app/(?:controllers|views|mailers|jobs)/}
      SHARED = %r{/concerns/|/shared/|(?:application|base)_\w+\.rb\z}

      class << self
        def lines_of(frame) = frame.file ? Project.current.texts_of(frame.file) : []

        def text_at(frame) = Project.current.line_of(frame.file, frame.line).to_s.scrub
      end

      # The extension's list.
      attr_reader :native

      def initialize(repeat)
        @native = repeat.list
        @loading = native.own_frames
        @at_hand = native.reflection ? reading_line(repeat) : making_line
        @at_hand = nil unless @at_hand&.kind == :project
        @line = @at_hand || @loading.first || repeat.own_frames.first
      end

      # `nil` if the list is made and loaded where the project cannot add to it.
      attr_reader :at_hand

      # The line that has loaded it, if that is another.
      def first_read = (@loading.first unless @loading.first.to_s == @line.to_s)

      def model
        reflection = native.reflection
        reflection ? reflection.klass : native.model
      end

      def cause = "#{@line} #{model.name}"

      def to_s = @line.to_s

      # A finding's `list`. See {QueryAdvice#other_mend}.
      def to_h(size, mended_by:)
        return unless @line

        { path: @line.path, line: @line.line, method: @line.method_name, size:,
          source: Text.clip(RelationLine.text_at(@line), 300),
          records: Preloading.noun(size, model), mended_by: }
      end

      private

      # `post.comments.includes(:author)` is a new relation, so it must be on the line that loops.
      # It reads the rows afresh, and would miss what has been built or changed and awaits a save.
      def reading_line(repeat)
        return if native.new_records? || native.reflection.options[:autosave]

        name = native.reflection.name
        reads = repeat.reads.select do |line|
          SourceText.hands_on?(RelationLine.text_at(line), name, QUESTIONS)
        end
        running = repeat.own_frames.map(&:to_s)
        reads.find { |line| running.include?(line.to_s) } || reads.last
      end

      # The first line has named the model. A later one in a method that it has called may serve any
      # model, as a paginating helper does. So only the first line's method counts, or its caller.
      def making_line
        first, *later = native.builders.map { |fields| returned_to_caller(Maker.new(*fields)) }
        return if first.nil? || loaded_within_gem?(first)

        chosen = later.reduce(first) { |best, maker| takes_over?(maker, best) ? maker : best }
        chosen.line if only_for_the_model?(chosen.line)
      end

      def takes_over?(maker, best)
        return true if best.caller&.same_method?(maker.line) && !running?(best.line)

        maker.line.same_method?(best.line) && always_follows?(maker.line, best.line)
      end

      # A line in a mixin or a library may make relations of any model. For the others, an
      # `includes` there would raise. So its method or its file must name this one.
      def only_for_the_model?(line)
        return true if line.path.match?(OF_ONE_PAGE) && !line.path.match?(SHARED)

        lines = RelationLine.lines_of(line)
        text = [File.basename(line.path), *lines[SourceText.method_up_to(lines, line.line)]].join
        letters = text.downcase.delete("_")
        names_of_model.any? { |name| letters.include?(name.downcase) }
      end

      def names_of_model
        classes = model.ancestors.grep(Class).select { |one| one <= model.base_class }
        names = classes.filter_map(&:name).map(&:demodulize)
        [*names, *names.map(&:pluralize)]
      end

      # A model's method that ends in a relation has many callers, and only this one needs the fix.
      def returned_to_caller(maker)
        line = maker.line
        return maker if maker.caller&.kind != :project || running?(line) || line.method_name.nil?
        return maker if !line.path.include?("app/models/") && only_for_the_model?(line)
        return maker unless SourceText.returned?(RelationLine.lines_of(line), line.line)
        return maker unless RelationLine.text_at(maker.caller).include?(line.method_name)

        Maker.new(maker.caller, nil, false)
      end

      # Whether the list was loaded during this line's method.
      def running?(line) = @loading.any? { |frame| frame.same_method?(line) }

      # Then the line has never had a relation, only the gem's array.
      def loaded_within_gem?(maker)
        maker.is_through_gem && native.through_gem? && maker.line.to_s == @loading.first.to_s
      end

      # A line under an `if` is not always run, and the rest of one statement adds nothing.
      def always_follows?(line, earlier)
        lines = RelationLine.lines_of(line)
        own, earliers = [line, earlier].map { |one| SourceText.statement_at(lines, one.line) }
        own != earliers && !SourceText.conditional?(lines[own], lines[earliers])
      end
    end
  end
end
