# frozen_string_literal: true

class ObjectProtocol
  module Enforcing
    # Keeps the classes of an enforced protocol wrapped from one test to the next.
    class StandingWatch
      def initialize
        @classes = @watch = nil
        @followers = []
      end

      # Makes the wrappers fit the plan. If its classes are new, it first yields, so that they can
      # be refused.
      def renew(plan)
        follow_names(plan)
        classes = plan.parts.map { |part| class_id_of(part) }
        return if classes == @classes

        yield
        wrap(plan.select_parts { |part| part.lasting? && !part.constant })
        @classes = classes
      end

      private

      def class_id_of(part)
        subject = part.constant ? part.constant.holder.first : part.subject
        Reflection.id_of(Module === subject ? subject : Reflection.class_of(subject))
      end

      def follow_names(plan)
        followers = Watching::Constant.followers_for(plan)
        return if signature_of(followers) == signature_of(@followers)

        earlier = @followers
        @followers = followers
        followers.each(&:start)
        earlier.each(&:stop)
      end

      def signature_of(followers)
        followers.map(&:part).map { |part| [part.name, part.constant, part.non_public] }
      end

      # The new watch begins before the old one ends, so that what they share stays wrapped.
      def wrap(plan)
        earlier = @watch
        @watch = plan.native_watch
        @watch.open
      ensure
        earlier&.close
      end
    end
  end
end
